"""What comments, suggestions, versions, images, messages and notifications share.

Each has a stream of its own, so that one can be erased alone, and a deletion that can be undone.
"""

from typing import Any, ClassVar, NamedTuple, Self

from msgspec import Struct

from attestary.domain.errors import Invalid, NotFound
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.footprint import Footprint, Path
from attestary.domain.log.undo import Reversible

LONGEST_REMARK = 20_000


class ItemEvent(Reversible):
    PART: ClassVar[Path] = ()  # The part of the item that it changes, if not all.

    @property
    def key(self) -> str:
        return self.header.key

    def footprint(self) -> Footprint:
        return Footprint(((self.header.stream.partition(":")[0], self.key, *self.PART),))


class ItemAdded(ItemEvent):
    def undo(self, item: Any) -> None:
        item.delete()


class ItemDeleted(ItemEvent):
    def apply(self, item: Any) -> None:
        item.is_deleted = True

    def undo(self, item: Any) -> None:
        item.record(item.DELETION.restored())


class ItemRestored(ItemAdded):
    def apply(self, item: Any) -> None:
        item.is_deleted = False


class Deletion(NamedTuple):
    deleted: type[ItemDeleted]
    restored: type[ItemRestored]


class Item(Aggregate):
    DELETION: ClassVar[Deletion]

    is_deleted: bool = False

    @property
    def exists(self) -> bool:
        return self.version > 0 and not self.is_deleted

    def existing(self) -> Self:
        if not self.exists:
            raise missing(self.KIND)
        return self

    def delete(self) -> None:
        self.record(self.DELETION.deleted())


class Outsider(Struct, frozen=True):
    """Whom a Word file names as the author, and the time that it gives. Nothing vouches for either."""

    name: str
    time: str | None


def missing(kind: str) -> NotFound:
    return NotFound(f"{kind}_not_found", f"There is no such {kind}.")


def remark(text: str, what: str) -> str:
    if not 0 < len(text := text.strip()) <= LONGEST_REMARK:
        raise Invalid("invalid_text", f"{what} must have 1 to {LONGEST_REMARK:,} characters.")
    return text
