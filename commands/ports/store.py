from collections.abc import Callable
from concurrent.futures import Future
from typing import Protocol, TypeVar

from attestary.commands.ports.leases import Leases
from attestary.commands.ports.work import Plan, Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader

T = TypeVar("T")

Step = Callable[[Work], T]


class Store(Protocol):
    """The log and its read models."""

    @property
    def reader(self) -> Reader:
        """Any thread may use it. It holds no connection between reads, so it can be kept over a slow call."""

    @property
    def leases(self) -> Leases: ...

    @property
    def has_one_writer(self) -> bool:
        """If so, a slow transaction holds up every other."""

    def plan(self, caller: Caller, command: Step[T]) -> Plan[T]:
        """Run the step on this thread, against one moment of the store. Nothing is locked or written."""

    def change(self, caller: Caller, command: Step[T]) -> T:
        """Run the step as one transaction, and wait until it is durable."""

    def submit(self, caller: Caller, command: Step[T]) -> Future[T]:
        """The same, without waiting."""
