"""How a read model is declared, written and queried. The store keeps the tables."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, Protocol, TypeVar, get_args, get_type_hints

from msgspec import Struct

from attestary.domain.log.event import Event
from attestary.domain.log.header import Header

Row = TypeVar("Row", bound=Struct)

# Keys are a column, or a column and a comparison: {"stream": stream, "time <": cursor, "trail IN": trails}.
Where = Mapping[str, str | int | Collection[str] | Collection[int]]


class Rows(Protocol[Row]):
    """The rows of one read model that derive from one stream. A projection can reach no others."""

    def get(self, key: str = "") -> Row | None: ...

    def put(self, row: Row, key: str = "") -> None: ...

    def update(self, key: str = "", /, **changes: object) -> None: ...

    def delete(self, key: str = "") -> None: ...


@dataclass(frozen=True, eq=False)
class ReadModel(Generic[Row]):
    name: str
    row: type[Row]
    project: Callable[[Rows[Row], Any], None]
    topics: frozenset[str]
    indexes: Sequence[tuple[str, ...]]  # Each field named here is also a column that queries can use.
    unique: Sequence[tuple[str, ...]]
    revision: int


class Altered(Exception):
    """The stored event is not the one that was appended."""


def read_model(
    row: type[Row], *indexes: tuple[str, ...], unique: Sequence[tuple[str, ...]] = (), revision: int = 1
) -> Callable[[Callable[[Rows[Row], Any], None]], ReadModel[Row]]:
    """Declare a projection of the events that its `event` parameter names.

    A table is rebuilt at start-up when its row, indexes, events or `revision` have changed.
    """

    def declare(project: Callable[[Rows[Row], Any], None]) -> ReadModel[Row]:
        hint = get_type_hints(project)["event"]
        topics = frozenset(topic for kind in get_args(hint) or [hint] for topic in topics_of(kind))
        return ReadModel(project.__name__, row, project, topics, indexes, unique, revision)

    return declare


def topics_of(kind: type[Event]) -> set[str]:
    """The stored names of an event class and of all its subclasses."""
    own = {kind.TOPIC} if "TOPIC" in vars(kind) else set()
    return own.union(*map(topics_of, kind.__subclasses__()))


class Entry(NamedTuple):
    header: Header
    event: Event | None  # None once erased.


class TrailEnd(NamedTuple):
    trail: str
    size: int
    time: str  # Of its last event.


class Reader(Protocol):
    def get(self, model: ReadModel[Row], stream: str, key: str = "") -> Row | None: ...

    def still_has(self, model: ReadModel[Any], stream: str, key: str = "") -> bool:
        """For a row that was there a moment ago. A change may say yes unasked, and is run again if that was wrong."""

    def find(
        self, model: ReadModel[Row], where: Where, order: str = "", limit: int | None = None, offset: int = 0
    ) -> list[Row]:
        """`order` is SQL over the model's columns, written in our code: "time DESC"."""

    def count(self, model: ReadModel[Row], where: Where) -> int: ...

    def trail_size(self, trail: str) -> int: ...

    def trail_sizes(self, trails: Collection[str]) -> dict[str, int]: ...

    def next_trail_sizes(self, after: str, limit: int) -> dict[str, int]:
        """A page of all the store's trails, in the order of their ids."""

    def trail_ends(self, trails: Collection[str]) -> list[TrailEnd]: ...

    def changes_by_actor(self, trails: Collection[str]) -> dict[str, int]:
        """It reads the whole of these trails."""

    def undos_of(self, changes: Collection[str]) -> dict[str, Header]:
        """By each change that has been undone, a header of its undo."""

    def entries(self, trail: str, after: int, limit: int, actor: str | None = None) -> list[Entry]: ...

    def moment(self) -> str:
        """As long as it stays the same, no event has been committed anywhere."""

    def trail_headers(self, trail: str, after: int, limit: int) -> list[Header]: ...

    def outgrown_marks(self, marks: ReadModel[Any], stream: str) -> list[tuple[str, int, int]]:
        """A mark is a row whose key is a trail, with a `size`. Each larger trail, with that size and its own."""

    def unmarked_trails(self, marks: ReadModel[Any], stream: str, among: ReadModel[Any], where: Where) -> list[str]:
        """Of the trails that these rows name, those with no mark. A row names its key, or else its stream's trail."""

    def entries_of(self, change: str) -> list[Entry]:
        """In the order of each trail."""

    def subtree(self, trail: str, level: int, last: int) -> bytes:
        """With the trail bound, this is what `merkle` builds roots and proofs from."""

    def live_streams(self, trail: str) -> list[str]:
        """Those that are not erased."""

    def trails_written_by(self, actor: str) -> list[str]:
        """Quick for a key or an agent. For any other actor it reads the whole log."""

    def personal_streams(self, actors: Collection[str]) -> list[str]:
        """The live streams in which one of these actors recorded a PERSONAL event."""

    def stream_entries(self, stream: str, after: int, limit: int) -> list[Entry]:
        """`after` is a version."""

    def stream_header(self, stream: str, version: int | None = None) -> Header | None:
        """Of that version, or of the last. It is there even after erasure."""

    def compacted(self, stream: str, version: int) -> tuple[int, list[bytes]] | None:
        """What its area made of the stream's events up to some version, unless that is later than this one."""

    def attested_event(self, stream: str) -> Event | None:
        """The stream's first event, checked against its trail's tree: `Altered` if it fails, None if it is gone."""

    def as_of(self, trail: str, time: str, models: Sequence[ReadModel[Any]]) -> AbstractContextManager["Reader"]:
        """A reader of these models as one trail left them at that time."""

    def snapshot(self) -> AbstractContextManager[object]:
        """Make several reads see one moment."""
