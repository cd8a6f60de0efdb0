"""The messages of y-websocket."""

from enum import Enum
from typing import NamedTuple

import msgspec

from attestary.domain.documents.yjs.encoding import Cursor, counted, number
from attestary.domain.documents.yjs.updates import decode_clocks
from attestary.domain.errors import Malformed

GONE = b"null"


class Say(Enum):
    STATE_VECTOR = b"\x00\x00"  # "This is what I have." It is answered with MISSING.
    MISSING = b"\x00\x01"
    UPDATE = b"\x00\x02"
    AWARENESS = b"\x01"
    DENIED = b"\x02\x00"
    WHO_IS_HERE = b"\x03"

    def message(self, data: bytes) -> bytes:
        return self.value + counted(data)


class Presence(NamedTuple):
    """One client's cursor, name and colour: JSON that only the clients understand."""

    client: int
    clock: int
    state: bytes


def read_message(message: bytes) -> tuple[Say, bytes] | None:
    """None for a kind that we have no use for."""
    say = next((say for say in Say if message.startswith(say.value)), None)
    if say is None or say is Say.WHO_IS_HERE:
        return say and (say, b"")
    try:
        data = Cursor(message[len(say.value) :]).counted()
        if say is Say.STATE_VECTOR:
            decode_clocks(data)
    except (ValueError, IndexError):
        raise Malformed("invalid_message", "This is not a y-websocket message.") from None
    return say, data


def read_presences(data: bytes) -> list[Presence]:
    cursor = Cursor(data)
    try:
        presences = [Presence(cursor.number(), cursor.number(), cursor.counted()) for _ in range(cursor.number())]
        for presence in presences:
            msgspec.json.decode(presence.state)  # What is not JSON would throw in every peer.
    except (ValueError, IndexError, RecursionError, msgspec.DecodeError):
        raise Malformed("invalid_message", "This is not an awareness update.") from None
    return presences


def write_presences(presences: list[Presence]) -> bytes:
    each = (number(client) + number(clock) + counted(state) for client, clock, state in presences)
    return number(len(presences)) + b"".join(each)
