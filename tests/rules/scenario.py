"""Tests an aggregate's rules with no server and no store: given past events, when a method is called, then new events.

given(Board, TaskAdded(TASK)).when(Board.add, TASK).then_refused("id_taken")
"""

import os
from functools import partial

import msgspec

from attestary.domain.errors import Refusal
from attestary.domain.log.header import Header, payload_digest
from attestary.infra.store.codec import decode_event

NOW = "2030-01-01T00:00:00.000000Z"
KEY = "key"  # It ends the name of the aggregate's stream.


def given(kind, *events):
    return Scenario(kind, events)


def with_secret(event, secret):
    event.secret = secret
    return event


class Scenario:
    """Its steps can be chained, so a test may go on with another `when` after a `then`."""

    def __init__(self, kind, events):
        self.aggregate = kind.blank(kind.stream("trail", KEY))
        self.aggregate.write_to(self._store)
        self.history = []
        for event in events:
            self.aggregate.record(event, event.secret)

    def when(self, method, *arguments, **keywords):
        return self._attempt(partial(method, self.aggregate, *arguments, **keywords))

    def when_undone(self):
        """Undoes the events of the last `when`, from the last to the first."""
        events = self._recorded
        return self._attempt(lambda: [event.undo(self.aggregate) for event in reversed(events)])

    def then(self, *events):
        if self._refusal:
            raise AssertionError(f"It was refused: {self._refusal.code}") from self._refusal
        assert list(map(_as_stored, self._recorded)) == list(map(_as_stored, events))
        return self

    def then_nothing(self):
        return self.then()

    def then_refused(self, code):
        assert self._refusal, f"It was not refused, and recorded {self._recorded}"
        assert self._refusal.code == code
        return self

    def _attempt(self, act):
        start = len(self.history)
        self.result = self._refusal = None
        try:
            self.result = act()
        except Refusal as refusal:
            self._refusal = refusal
        self._recorded = self.history[start:]
        return self

    def _store(self, event):
        """Like the store, it gives the event a header, and keeps only what survives being written and read."""
        payload = msgspec.json.encode(event)
        event.header = Header(
            trail="trail",
            index=len(self.history),
            stream=self.aggregate.id,
            version=len(self.history) + 1,
            type=event.TOPIC,
            schema=event.SCHEMA,
            time=NOW,
            actor="user:ada",
            change=f"change {len(self.history) + 1}",
            digest=payload_digest(os.urandom(16), payload),
        )
        self.history.append(decode_event(event.header, payload.decode(), event.secret))


def _as_stored(event):
    return event.TOPIC, msgspec.json.decode(msgspec.json.encode(event)), event.secret
