import time
from contextlib import ExitStack, suppress
from functools import partial
from typing import TypeVar

from attestary.commands.ports.leases import Leases
from attestary.commands.ports.store import Step, Store
from attestary.commands.ports.work import Outdated, Plan, Unplannable, Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import Unavailable

T = TypeVar("T")

MOST_PLANS = 4
QUICK_SECONDS = 0.05
LONGEST_PAUSE_SECONDS = 10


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

    def commit_planned(self, step: Step[T]) -> T:
        """As `commit`, for a step whose cost grows with a document or a history.

        The step runs on this thread, against a snapshot. The transaction only checks that the trails which it locked
        have not moved, and appends. If one has, the step is run again, while live typing in those trails waits.
        The step sees its own events, aggregates and `get`. One that erases, or would `find` in rows that it has
        changed, is run as by `commit`.
        """
        with ExitStack() as pauses:
            for _ in range(MOST_PLANS):
                started = time.monotonic()
                try:
                    plan = self.store.plan(self.caller, step)
                except Unplannable:
                    return self.commit(step)
                is_quick = time.monotonic() - started < QUICK_SECONDS
                with suppress(Outdated):
                    return self.commit(partial(_carry_out, plan))
                if is_quick or not self.store.has_one_writer:
                    return self.commit(step)  # In a transaction it holds up few others, and nothing comes between.
                sizes = self.reader.trail_sizes(plan.trails)
                for trail in (trail for trail, size in plan.trails.items() if sizes.get(trail, 0) != size):
                    pauses.enter_context(self.store.leases.hold(_pause(trail)))
        raise Unavailable("kept_changing", "Others kept changing this meanwhile, so nothing was done.", retry_after=2)

    def rehearse(self, step: Step[T]) -> T:
        """A dry run: what `commit_planned` would return now."""
        outcome = self.store.plan(self.caller, step).outcome
        return self.commit(lambda _: outcome)


class ContextWithin(Context):
    """For a use case that is one part of a larger change. It has no `store`, which would go around that change."""

    def __init__(self, work: Work) -> None:
        self.reader = self._work = work
        self.caller = work.caller

    def commit(self, step: Step[T], caller: Caller | None = None) -> T:
        return step(self._work)

    def commit_planned(self, step: Step[T]) -> T:
        return step(self._work)


def wait_for_plans(leases: Leases, trail: str) -> None:
    """For a writer that never rests, as typing does not. Without a pause, a long plan would always be outdated."""
    deadline = time.monotonic() + LONGEST_PAUSE_SECONDS
    while leases.is_held(_pause(trail)) and time.monotonic() < deadline:
        time.sleep(0.05)


def _pause(trail: str) -> str:
    return f"pause:{trail}"


def _carry_out(plan: Plan[T], work: Work) -> T:
    work.carry_out(plan)
    return plan.outcome
