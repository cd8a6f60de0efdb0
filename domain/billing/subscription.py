"""The standing of a subscription that the operator sells through Stripe. It gives no credits by itself."""

from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event

# Stripe's times are whole seconds. Of two notices in one second, the later status here wins.
_TIES = ("incomplete", "trialing", "past_due", "unpaid", "paused", "active", "incomplete_expired", "canceled")
_FINAL = ("incomplete_expired", "canceled")


class SubscriptionLinked(Event):
    TOPIC = "subscription.linked"
    TEXT = "Linked a subscription to {account_id:name}"
    account_id: str

    def apply(self, subscription: "Subscription") -> None:
        subscription.account_id = self.account_id


class SubscriptionReported(Event):
    TOPIC = "subscription.reported"
    TEXT = "A subscription is {status}"
    status: str
    reported_at: int

    def apply(self, subscription: "Subscription") -> None:
        subscription.status, subscription.reported_at = self.status, self.reported_at


class Subscription(Aggregate):
    KIND = "subscription"
    OUTLIVES_ERASURE = True

    account_id: str = ""
    status: str = ""
    reported_at: int = -1

    def link(self, account_id: str) -> None:
        if account_id and not self.account_id:
            self.record(SubscriptionLinked(account_id))

    def report(self, status: str, reported_at: int) -> None:
        if status in _TIES and _order(status, reported_at) > _order(self.status, self.reported_at):
            self.record(SubscriptionReported(status, reported_at))


def _order(status: str, reported_at: int) -> tuple[bool, int, int]:
    return status in _FINAL, reported_at, _TIES.index(status) if status else -1
