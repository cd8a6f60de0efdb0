"""One payment for credits. Its state is the same whatever the order, or number, of the notices about it."""

from typing import Literal

from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event

Status = Literal["pending", "expired", "failed", "paid"]

_PROGRESS = ("", "pending", "expired", "failed", "paid")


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


class RefundReported(Event):
    TOPIC = "payment.refund_reported"
    TEXT = "Of a payment of {charged}, {refunded} in all was refunded"
    KEPT = "Payments are not undone."
    charged: int
    refunded: int

    def apply(self, payment: "Payment") -> None:
        payment.charged, payment.refunded = self.charged, self.refunded


class Payment(Aggregate):
    KIND = "payment"
    OUTLIVES_ERASURE = True

    account_id: str = ""
    credits: int = 0
    status: str = ""
    charged: int = 0
    refunded: int = 0

    @property
    def granted(self) -> int:
        return self.credits if self.status == "paid" else 0

    @property
    def revoked(self) -> int:
        """The refunded share, rounded in the buyer's favour."""
        return self.granted * self.refunded // self.charged if self.charged else 0

    def report_checkout(self, account_id: str, credits: int, status: Status, amount: int, currency: str) -> None:
        if _PROGRESS.index(status) > _PROGRESS.index(self.status):
            self.record(CheckoutReported(account_id, credits, status, amount, currency))

    def report_refund(self, charged: int, refunded: int) -> None:
        """`refunded` is a running total."""
        charged = self.charged or charged
        if min(refunded, charged) > self.refunded:
            self.record(RefundReported(charged, min(refunded, charged)))
