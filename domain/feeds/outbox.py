"""What one webhook has been sent. It lies on the feed's own trail, or each delivery would cause another."""

from dataclasses import field
from datetime import timedelta
from http import HTTPStatus

from msgspec import Struct
from msgspec.structs import replace

from attestary.domain.errors import Conflict
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event
from attestary.domain.times import shifted

MOST_TRIES = 36  # They take more than a day.
LONGEST_WAIT_SECONDS = 3600
MOST_RESENDS = 100


class Attempt(Struct, frozen=True):
    """It has neither body, so nothing that is erased later stays here."""

    position: int
    time: str
    status: int | None  # None if no answer came.
    error: str | None  # Why none came.
    milliseconds: int

    @property
    def is_delivered(self) -> bool:
        return self.status is not None and 200 <= self.status < 300


class Progress(Struct, frozen=True):
    position: int = 0  # All up to here were delivered, or given up.
    failures: int = 0  # Of the next one.
    retry_at: str = ""
    is_gone: bool = False  # The receiver wants no more.
    resends: tuple[int, ...] = ()

    def is_waiting(self, now: str) -> bool:
        return self.is_gone or now < self.retry_at

    def due(self, now: str, *, feed_length: int, most: int) -> list[int]:
        following = range(0) if self.is_waiting(now) else range(self.position + 1, feed_length + 1)
        return [*self.resends, *following[:most]]

    def after(self, attempt: Attempt, *, retry_after: float, jitter: float) -> "Progress":
        if attempt.position != self.position + 1:  # A resend is tried once.
            return replace(self, resends=tuple(one for one in self.resends if one != attempt.position))
        if attempt.status == HTTPStatus.GONE:
            return replace(self, is_gone=True)
        if attempt.is_delivered or self.failures + 1 == MOST_TRIES:
            return Progress(position=attempt.position, resends=self.resends)
        seconds = max(retry_after, min(2**self.failures, LONGEST_WAIT_SECONDS) * jitter)
        wait = timedelta(seconds=seconds, milliseconds=attempt.milliseconds)
        return replace(self, failures=self.failures + 1, retry_at=shifted(attempt.time, wait))


class OutboxEvent(Event):
    progress: Progress

    def apply(self, outbox: "Outbox") -> None:
        outbox.progress = self.progress


class DeliveriesQueued(OutboxEvent):
    TOPIC = "outbox.queued"
    TEXT = "Queued events for a webhook"


class DeliveriesTried(OutboxEvent):
    TOPIC = "outbox.tried"
    TEXT = "Sent events to a webhook"
    earlier: int  # How many attempts came before these.
    attempts: list[Attempt]

    def apply(self, outbox: "Outbox") -> None:
        super().apply(outbox)
        outbox.attempts += len(self.attempts)


class Outbox(Aggregate):
    KIND = "outbox"

    progress: Progress = field(default_factory=Progress)
    attempts: int = 0

    def open(self, after: int) -> None:
        self.record(DeliveriesQueued(Progress(position=after)))

    def resend(self, positions: list[int]) -> None:
        """It also ends any wait. Positions that are still to come need no second sending."""
        sent = self.progress.position
        resends = sorted({*self.progress.resends, *(position for position in positions if position <= sent)})
        if len(resends) > MOST_RESENDS:
            raise Conflict("too_many_resends", f"At most {MOST_RESENDS} events can wait to be sent again.")
        self.record(DeliveriesQueued(Progress(position=sent, resends=tuple(resends))))

    def note(self, attempts: list[Attempt], *, retry_after: float = 0, jitter: float = 1) -> None:
        """After a failure the wait doubles, times `jitter`, unless the receiver asked for longer with `retry_after`."""
        progress = self.progress
        for attempt in attempts:
            progress = progress.after(attempt, retry_after=retry_after, jitter=jitter)
        self.record(DeliveriesTried(progress, earlier=self.attempts, attempts=attempts))
