"""Stored text to events."""

from functools import cache

import msgspec

from attestary.domain.errors import Unavailable
from attestary.domain.log.event import EVENT_TYPES, Event
from attestary.domain.log.header import Header
from attestary.domain.log.read_model import Entry

ENTRY_COLUMNS = "header, payload, secret"

_headers = msgspec.json.Decoder(Header)


@cache
def _decoder(topic: str) -> msgspec.json.Decoder[Event]:
    return msgspec.json.Decoder(EVENT_TYPES[topic])


def decode_header(text: str) -> Header:
    try:
        return _headers.decode(text)
    except msgspec.DecodeError as error:
        raise _damaged("An event's header") from error


def decode_entry(header_text: str, payload: str | None, secret: str | None) -> Entry:
    header = decode_header(header_text)
    return Entry(header, None if payload is None else decode_event(header, payload, secret))


def decode_event(header: Header, payload: str, secret: str | None) -> Event:
    kind = EVENT_TYPES.get(header.type)
    if kind is None or header.schema > kind.SCHEMA:
        raise Unavailable("newer_store", f"A newer release wrote event {header.index} of trail {header.trail}.")
    try:
        if header.schema == kind.SCHEMA:
            event = _decoder(header.type).decode(payload)
        else:
            fields = msgspec.json.decode(payload)
            for schema in range(header.schema, kind.SCHEMA):
                fields = kind.upcast(schema, fields)
            event = msgspec.convert(fields, kind)
    except msgspec.DecodeError as error:
        raise _damaged(f"Event {header.index} of trail {header.trail}") from error
    event.header = header
    event.secret = secret
    return event


def _damaged(what: str) -> Unavailable:
    return Unavailable("damaged_event", f"{what} is damaged in the store. `attestary verify` tells more.")
