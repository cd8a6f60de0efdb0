from datetime import datetime
from typing import TYPE_CHECKING, Any, ClassVar

from eventsourcing.domain import CanMutateAggregate
from msgspec import Struct

from attestary.domain.log.footprint import Footprint
from attestary.domain.log.header import Header

EVENT_TYPES: dict[str, type["Event"]] = {}


class _Recorded(CanMutateAggregate[str]):
    """What an event has beside its payload. It is kept off the struct so that it is never encoded."""

    header: Header
    secret: str | None = None

    if not TYPE_CHECKING:  # The library declares these as plain attributes. A projection never asks for them.
        originator_id = property(lambda self: self.header.stream)
        originator_version = property(lambda self: self.header.version)
        timestamp = property(lambda self: datetime.fromisoformat(self.header.time))


class Event(Struct, _Recorded, dict=True):
    """A fact. Its fields are the payload; `apply` evolves the aggregate and never refuses."""

    TOPIC: ClassVar[str]  # The stored name, which stays when the class moves.
    SCHEMA: ClassVar[int] = 1
    # Its sentence in a trail. `{x}` is an attribute, `{x:name}` names an account, and `{x:link}` counts links.
    TEXT: ClassVar[str]
    # Set if an undo of its change leaves it standing: a sentence that tells the caller so, or "" to say nothing.
    KEPT: ClassVar[str | None] = None
    PERSONAL: ClassVar[bool] = False  # Its stream is its actor's own, and is erased with their account.
    ENDS_CREDENTIALS: ClassVar[bool] = False  # No change that one of them began may commit after it.
    PRIVATE: ClassVar[bool] = False  # Its payload is withheld from agents, and from those who may only view.
    RECORDS_A_READ: ClassVar[bool] = False  # So even a caller who may only read records it.
    NEVER_SHARED: ClassVar[bool] = False  # It is also withheld from every report, feed and webhook, whoever asks.

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "TOPIC" in vars(cls) and EVENT_TYPES.setdefault(cls.TOPIC, cls) is not cls:
            raise TypeError(f"Two events are stored as {cls.TOPIC}")

    def footprint(self) -> Footprint:
        """An event that cannot be undone overrides this only if it can stand in the way of an undo."""
        return Footprint()

    @classmethod
    def upcast(cls, schema: int, payload: dict[str, Any]) -> dict[str, Any]:
        """Turn a payload of `schema` into one of the next schema. An event that raises SCHEMA overrides this."""
        raise TypeError(f"{cls.TOPIC} has no way up from schema {schema}")


class StreamsErased(Event):
    """Its header names the streams."""

    TOPIC = "trail.streams_erased"
    TEXT = "Erased part of this history"
