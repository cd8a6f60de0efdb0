"""What the payment provider tells us, in our own words."""

from typing import NamedTuple

from attestary.domain.billing.payment import Status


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


class SubscriptionNotice(NamedTuple):
    subscription_id: str
    account_id: str
    status: str
    reported_at: int


Notice = CheckoutNotice | RefundNotice | SubscriptionNotice
