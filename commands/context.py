from typing import TypeVar

from attestary.commands.ports.store import Step, Store
from attestary.domain.accounts.caller import Caller

T = TypeVar("T")


class Context:
    """What a use case gets in place of a `Work` when it has slow things to do: it reads, calls out, then commits."""

    def __init__(self, store: Store, caller: Caller) -> None:
        self.store = store
        self.reader = store.reader
        self.caller = caller

    def commit(self, step: Step[T], caller: Caller | None = None) -> T:
        """The change that is the outcome. A use case makes at most one, and returns what the step returned.

        Whoever runs the use case may add to its transaction: a request adds its idempotency record, and a job its
        completion. A change on the way, such as a reservation, goes to `store.change`.
        """
        return self.store.change(caller or self.caller, step)
