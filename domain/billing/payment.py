"""One payment for credits. Its state is the same whatever the order, or number, of the notices about it."""

from dataclasses import field
from typing import Literal

from msgspec import Struct

from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event

Status = Literal["pending", "expired", "failed", "paid"]

_PROGRESS = ("", "pending", "expired", "failed", "paid")


class RefundTotal(Struct, frozen=True):
    """The provider's running total at one moment. It leaves out the refunds that had failed by then."""

    amount: int
    reported_at: int


class FailedRefund(Struct, frozen=True):
    id: str
    amount: int
    made_at: int
    failed_at: int


class Dispute(Struct, frozen=True):
    """A dispute that was decided. A bank may still reverse its decision."""

    id: str
    amount: int
    is_lost: bool
    decided_at: int


class CheckoutReported(Event):
    TOPIC = "payment.checkout_reported"
    TEXT = "A checkout for {credits:credit} is {status}"
    KEPT = "Payments are not undone."
    account_id: str
    credits: int
    status: Status
    amount: int  # In the currency's smallest unit.
    currency: str

    def apply(self, payment: "Payment") -> None:
        payment.account_id, payment.credits, payment.status = self.account_id, self.credits, self.status
        payment.amount = self.amount


class RefundReported(Event):
    TOPIC = "payment.refund_reported"
    TEXT = "Of a payment of {charged}, {refunded} in all was refunded"
    KEPT = "Payments are not undone."
    charged: int
    refunded: int  # Without the refunds that are known to have failed.
    reported_at: int = 0
    reported_total: int | None = None  # What the provider said, if that is not `refunded`.

    def apply(self, payment: "Payment") -> None:
        payment.charged, payment.refunded = self.charged, self.refunded
        total = self.refunded if self.reported_total is None else self.reported_total
        payment.refund_totals.append(RefundTotal(total, self.reported_at))


class RefundFailed(Event):
    TOPIC = "payment.refund_failed"
    TEXT = "A refund of {refund.amount} failed, leaving {refunded} refunded"
    KEPT = "Payments are not undone."
    refund: FailedRefund
    refunded: int

    def apply(self, payment: "Payment") -> None:
        payment.failed_refunds[self.refund.id] = self.refund
        payment.refunded = self.refunded


class DisputeDecided(Event):
    TOPIC = "payment.dispute_decided"
    TEXT = "A dispute over {dispute.amount} was decided, leaving {disputed} lost in all"
    KEPT = "Payments are not undone."
    dispute: Dispute
    disputed: int

    def apply(self, payment: "Payment") -> None:
        payment.disputes[self.dispute.id] = self.dispute
        payment.disputed = self.disputed


class PaymentLinked(Event):
    TOPIC = "payment.linked"
    TEXT = "A payment is for {pays_for}"
    KEPT = "Payments are not undone."
    pays_for: str

    def apply(self, payment: "Payment") -> None:
        payment.pays_for = self.pays_for


class Payment(Aggregate):
    KIND = "payment"
    OUTLIVES_ERASURE = True

    account_id: str = ""
    credits: int = 0
    status: str = ""
    amount: int = 0
    charged: int = 0
    refunded: int = 0
    disputed: int = 0
    pays_for: str = ""
    refund_totals: list[RefundTotal] = field(default_factory=list)
    failed_refunds: dict[str, FailedRefund] = field(default_factory=dict)
    disputes: dict[str, Dispute] = field(default_factory=dict)

    @property
    def granted(self) -> int:
        return self.credits if self.status == "paid" else 0

    @property
    def revoked(self) -> int:
        """The share that was refunded or lost in a dispute, rounded in the buyer's favour."""
        paid = self.charged or self.amount or self.disputed
        return self.granted * min(self.refunded + self.disputed, paid) // paid if paid else 0

    def report_checkout(self, account_id: str, credits: int, status: Status, amount: int, currency: str) -> None:
        if _PROGRESS.index(status) > _PROGRESS.index(self.status):
            self.record(CheckoutReported(account_id, credits, status, amount, currency))

    def report_refund(self, charged: int, refunded: int, reported_at: int = 0) -> None:
        """`refunded` is a running total."""
        charged = self.charged or charged
        total = min(refunded, charged)
        if total and not any(one.amount >= total and one.reported_at >= reported_at for one in self.refund_totals):
            standing = _still_refunded([*self.refund_totals, RefundTotal(total, reported_at)], self.failed_refunds)
            reported_total = None if total == standing else total
            self.record(RefundReported(charged, standing, reported_at=reported_at, reported_total=reported_total))

    def report_failed_refund(self, refund: FailedRefund) -> None:
        """Several notices tell of one failure. The earliest dates it."""
        known = self.failed_refunds.get(refund.id)
        if not known or refund.failed_at < known.failed_at:
            standing = _still_refunded(self.refund_totals, self.failed_refunds | {refund.id: refund})
            self.record(RefundFailed(refund, standing))

    def report_dispute(self, dispute: Dispute) -> None:
        """The latest decision holds. Of two in one second, a win does."""
        known = self.disputes.get(dispute.id)
        if not known or (dispute.decided_at, not dispute.is_lost) > (known.decided_at, not known.is_lost):
            disputes = self.disputes | {dispute.id: dispute}
            self.record(DisputeDecided(dispute, sum(one.amount for one in disputes.values() if one.is_lost)))

    def link(self, pays_for: str) -> None:
        if not self.pays_for:
            self.record(PaymentLinked(pays_for))

    def take_over(self, payer: "Payment") -> None:
        """What befell the payment that pays for this one befell this one too."""
        for refund in payer.failed_refunds.values():
            self.report_failed_refund(refund)
        for total in payer.refund_totals:
            self.report_refund(payer.charged, total.amount, total.reported_at)
        for dispute in payer.disputes.values():
            self.report_dispute(dispute)


def _still_refunded(totals: list[RefundTotal], failed: dict[str, FailedRefund]) -> int:
    """All the refunds that the totals have told of, less those of them that failed."""
    if not totals:
        return 0
    ever_made = max(
        total.amount + sum(one.amount for one in failed.values() if one.failed_at < total.reported_at)
        for total in totals
    )
    latest = max(total.reported_at for total in totals)  # Older events have no time.
    return max(ever_made - sum(one.amount for one in failed.values() if not latest or one.made_at <= latest), 0)
