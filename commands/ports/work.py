from collections.abc import Collection, Mapping
from contextlib import AbstractContextManager
from typing import Protocol, TypeVar

from attestary.domain.accounts.caller import Caller
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.read_model import Reader

A = TypeVar("A", bound=Aggregate)
T_co = TypeVar("T_co", covariant=True)


class Outdated(Exception):
    """Another change came between a plan and its commit."""


class Unplannable(Exception):
    """The step does what only a transaction can."""


class Plan(Protocol[T_co]):
    """What a step would record, worked out on a snapshot."""

    @property
    def outcome(self) -> T_co: ...

    @property
    def trails(self) -> Mapping[str, int]:
        """Those that it locked, with the sizes that they had."""


class Work(Reader, Protocol):
    """One change in the making: all that is recorded through it commits together, or not at all.

    A command may be run again from its start, so it has no side effects. Its reads see its own writes.
    """

    caller: Caller
    change: str
    now: str
    undoes: str  # The change that this one undoes, if any. It goes into the headers.
    has_events: bool

    @property
    def last_change(self) -> str | None:
        """Of those that commit with it and recorded anything."""

    def lock(self, trail: str) -> None:
        """Keep other writers out of the trail until the change ends."""

    def lock_out(self, trail: str) -> None:
        """Wait for the changes that this account's or workspace's credentials are making, and hold up new ones."""

    def carry_out(self, plan: Plan[object]) -> None:
        """Append what was planned, or raise `Outdated`. Work that does this records nothing itself."""

    def next_number(self) -> int:
        """An integer id that this store has never given before."""

    def load(self, kind: type[A], trail: str, key: str = "") -> A:
        """Lock the trail until the change ends, and give the aggregate: blank if it is new or was erased."""

    def peek(self, kind: type[A], trail: str, key: str = "") -> A:
        """An aggregate to read only. Its trail is not locked, so it may change before this change commits."""

    def erase(self, trail: str, streams: Collection[str]) -> None:
        """Destroy the streams' payloads, secrets and all that derives from them, and record that on the trail."""

    def another_change(self) -> AbstractContextManager["Work"]:
        """A change of its own in the same transaction. If it raises, it alone is taken back.

        Work that makes such changes records nothing itself.
        """

    def rehearsal(self) -> AbstractContextManager[object]:
        """The changes made by `another_change` inside it are taken back at its end."""
