"""No released event has a second schema yet, so these tests bring an event of their own that has three."""

import json

import pytest

from attestary.domain.errors import Unavailable
from attestary.domain.log.event import EVENT_TYPES, Event
from attestary.infra.store.codec import decode_entry

GREETED = "test.visitor_greeted"


@pytest.fixture(scope="module")
def greeted():
    class Greeted(Event):
        """Schema 1 had `who`. Schema 2 called it `name`, and schema 3 made a list of it."""

        TOPIC, SCHEMA = GREETED, 3
        names: list[str]
        is_formal: bool = False  # A field with a default needs no new schema.

        @classmethod
        def upcast(cls, schema, payload):
            return {"name": payload["who"]} if schema == 1 else {"names": [payload["name"]]}

    yield Greeted
    del EVENT_TYPES[GREETED]


def read(schema, payload, topic=GREETED):
    place = {"trail": "trail", "index": 7, "stream": "door:trail", "version": 1}
    header = place | {"type": topic, "schema": schema, "time": "", "actor": "system", "change": "", "digest": ""}
    return decode_entry(json.dumps(header), json.dumps(payload), "a secret").event


@pytest.mark.parametrize(("schema", "payload"), [(1, {"who": "Ada"}), (2, {"name": "Ada"}), (3, {"names": ["Ada"]})])
def test_each_schema_is_read_as_todays_and_keeps_its_own_header(greeted, schema, payload):
    event = read(schema, payload)
    assert event == greeted(names=["Ada"], is_formal=False)
    assert (event.header.schema, event.secret) == (schema, "a secret")


@pytest.mark.parametrize(
    ("schema", "payload", "topic", "code"),
    [
        (2, {"name": 5}, GREETED, "damaged_event"),
        (4, {"names": []}, GREETED, "newer_store"),
        (1, {}, "test.unknown", "newer_store"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_place(greeted, schema, payload, topic, code):
    with pytest.raises(Unavailable, match="vent 7 of trail trail") as refusal:
        read(schema, payload, topic)
    assert refusal.value.code == code


def test_raising_a_schema_without_an_upcast_is_a_fault(greeted, monkeypatch):
    monkeypatch.delattr(greeted, "upcast")
    with pytest.raises(TypeError, match="has no way up from schema 1"):
        read(1, {"who": "Ada"})
