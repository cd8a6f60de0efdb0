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
    return _headers.decode(text)


def decode_entry(header_text: str, payload: str | None, secret: str | None) -> Entry:
    header = _headers.decode(header_text)
    return Entry(header, None if payload is None else decode_event(header, payload, secret))


def decode_event(header: Header, payload: str, secret: str | None) -> Event:
    kind = EVENT_TYPES.get(header.type)
    if kind is None or header.schema > kind.SCHEMA:
        raise Unavailable("newer_store", f"A newer release wrote event {header.index} of trail {header.trail}.")
    if header.schema == kind.SCHEMA:
        event = _decoder(header.type).decode(payload)
    else:
        fields = msgspec.json.decode(payload)
        for schema in range(header.schema, kind.SCHEMA):
            fields = kind.upcast(schema, fields)
        event = msgspec.convert(fields, kind)
    event.header = header
    event.secret = secret
    return event
