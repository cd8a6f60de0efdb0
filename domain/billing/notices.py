"""What the payment provider tells us, in our own words. Times are the provider's, in whole seconds."""

from typing import NamedTuple

from attestary.domain.billing.payment import Dispute, FailedRefund, Status


class CheckoutNotice(NamedTuple):
    payment_id: str
    account_id: str
    credits: int
    status: Status
    amount: int
    currency: str


class RefundNotice(NamedTuple):
    payment_id: str
    charged: int
    refunded: int
    reported_at: int = 0


class FailedRefundNotice(NamedTuple):
    payment_id: str
    refund: FailedRefund


class DisputeNotice(NamedTuple):
    payment_id: str
    dispute: Dispute


class LinkNotice(NamedTuple):
    """A subscription's refund names a charge, which paid an invoice, which a checkout made. This is one such step."""

    payment_id: str
    pays_for: str


class SubscriptionNotice(NamedTuple):
    subscription_id: str
    account_id: str
    status: str
    reported_at: int


PaymentNotice = CheckoutNotice | RefundNotice | FailedRefundNotice | DisputeNotice | LinkNotice
Notice = PaymentNotice | SubscriptionNotice
