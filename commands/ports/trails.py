"""What proving and erasing a trail need from the store, beyond its events."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from typing import Any, NamedTuple, Protocol

from attestary.commands.ports.work import Work
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.header import Header
from attestary.domain.trails.notes import Checkpoint, KeyLink, Signer
from attestary.domain.trails.timestamps import Timestamp

# Refuses unless the caller may, today, make the inverse of this event.
UndoRight = Callable[[Work, Any], None]
UndoRights = Mapping[type[Aggregate], UndoRight]


Shows = Callable[[Header], bool]  # Whether an event's payload is given, or withheld.


class SigningKeys(Protocol):
    def current(self) -> tuple[Signer, list[KeyLink]]:
        """The signer, and all the store's keys, oldest first."""

    def rotate(self, work: Work) -> KeyLink:
        """The old key names the new one, and is then destroyed. The change holds the system trail's lock."""


class Stamp(NamedTuple):
    token: bytes
    time: str
    authority: str


class TimeAuthority(Protocol):
    def stamp(self, data: bytes) -> Stamp:
        """Raises `Unavailable` unless the reply is signed, and is for this request."""


class Annex(NamedTuple):
    """What format 2 adds to a bundle."""

    timestamps: Iterable[Timestamp]
    name_of: Callable[[str], str]  # An actor's.


class Bundles(Protocol):
    def chunks(
        self,
        trail: str,
        checkpoint: Checkpoint,
        *,
        signer: Signer,
        keys: list[KeyLink],
        shows: Shows,
        annex: Annex | None,
    ) -> Iterator[bytes]:
        """The zip of the trail up to the checkpoint, made as it is read."""


class Scrubber(Protocol):
    def scrub(self, trails: Collection[str]) -> None:
        """The half of an erasure that no transaction can do. It returns once the bytes are gone. It can be rerun."""
