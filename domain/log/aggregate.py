from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import ClassVar, Self

from eventsourcing.domain import BaseAggregate

from attestary.domain.log.event import Event

_BEFORE_ANY_EVENT = datetime.min.replace(tzinfo=UTC)

AGGREGATE_TYPES: dict[str, type["Aggregate"]] = {}


# The library makes a dataclass of each subclass of a dataclass. It would also do so for any class with annotations,
# but it looks for them in `__dict__`, where Python 3.14 no longer keeps them.
@dataclass(eq=False, repr=False)
class Aggregate(BaseAggregate[str]):
    """The state that a set of rules needs. Its annotated fields, which all have defaults, are its snapshot.

    It starts blank, at version 0. Its methods check the rules and then `record` facts.
    """

    KIND: ClassVar[str]
    OUTLIVES_ERASURE: ClassVar[bool] = False  # Only for a stream that holds no personal text.
    REVISION: ClassVar[int] = 1  # Raise it when `apply` changes meaning, to discard old snapshots.

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "KIND" in vars(cls) and AGGREGATE_TYPES.setdefault(cls.KIND, cls) is not cls:
            raise TypeError(f"Two aggregates are stored as {cls.KIND}")

    @classmethod
    def stream(cls, trail: str, key: str = "") -> str:
        """A stream's name holds its trail, so an id that a client chose cannot reach another tenant."""
        return f"{cls.KIND}:{trail}:{key}" if key else f"{cls.KIND}:{trail}"

    @classmethod
    def blank(cls, stream: str) -> Self:
        aggregate = cls.__new__(cls)
        cls.__init__(aggregate)
        return aggregate.placed(stream, 0)

    def placed(self, stream: str, version: int) -> Self:
        self.__base_init__(stream, version, _BEFORE_ANY_EVENT)
        return self

    def write_to(self, journal: Callable[[Event], None] | None) -> None:
        self._journal = journal

    def record(self, event: Event, secret: str | None = None) -> None:
        """Add a fact to the open change. It gets its header first, so `apply` sees what a replay will see."""
        assert self._journal, "An aggregate is used only inside the command that loaded it"
        event.secret = secret
        self._journal(event)
        event.mutate(self)


def parse_stream(stream: str) -> tuple[type[Aggregate], str, str]:
    """The kind, the trail and the key."""
    kind, trail, *key = stream.split(":", 2)
    return AGGREGATE_TYPES[kind], trail, "".join(key)
