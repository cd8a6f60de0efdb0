"""Reads Stripe's webhook events. Each takes effect from its own body, with no call back to Stripe."""

import re
from typing import Annotated, Any

import msgspec
from msgspec import Meta, Struct

from attestary.domain.billing.notices import CheckoutNotice, Notice, RefundNotice, SubscriptionNotice
from attestary.domain.billing.payment import Status
from attestary.domain.errors import Malformed, Unavailable

TOLERANCE_SECONDS = 300

_ACCOUNT_KEYS = ("account_id", "accountId", "user_id", "userId")
_CHECKOUTS: dict[str, Status] = {
    "checkout.session.completed": "pending",
    "checkout.session.async_payment_succeeded": "paid",
    "checkout.session.async_payment_failed": "failed",
    "checkout.session.expired": "expired",
}
_OTHERS = (
    "charge.refunded",
    "customer.subscription.updated",
    "customer.subscription.deleted",
    "invoice.payment_failed",
)

_Id = Annotated[str, Meta(pattern=r"^[\w.-]{0,255}$")]
_Amount = Annotated[int, Meta(ge=0, le=10**15)]


class _Event(Struct):
    id: str
    type: str
    data: dict[str, Any]
    created: _Amount = 0


class _Invoiced(Struct):
    subscription: _Id | None = None
    metadata: dict[str, Any] | None = None


class _Parent(Struct):
    subscription_details: _Invoiced | None = None


class _Object(_Invoiced):
    """The fields that we read of a session, a charge, a subscription or an invoice."""

    id: _Id = ""
    client_reference_id: str | None = None
    payment_intent: _Id | None = None
    payment_status: str | None = None
    status: str | None = None
    currency: str | None = None
    amount_total: _Amount | None = None
    amount: _Amount = 0
    amount_refunded: _Amount = 0
    parent: _Parent | None = None  # Where an invoice names its subscription, from API version 2025-03-31.

    @property
    def account_id(self) -> str:
        named = (self.client_reference_id, *map((self.metadata or {}).get, _ACCOUNT_KEYS))
        return str(next(filter(None, named), ""))


def verify(body: bytes, signature: str | None, secret: str | None) -> None:
    if not signature:
        raise Malformed("invalid_signature", "The Stripe-Signature header is missing.")
    if not secret:
        raise Unavailable("payments_unavailable", "This server has no STRIPE_WEBHOOK_SECRET to check the signature by.")
    import stripe

    try:
        stripe.WebhookSignature.verify_header(body.decode(), signature, secret, TOLERANCE_SECONDS)
    except (stripe.SignatureVerificationError, UnicodeError, TypeError):
        raise Malformed("invalid_signature", "The signature is wrong, or is over five minutes old.") from None


def notices_in(body: bytes) -> list[Notice]:
    """None for an event of another type, or about something other than credits and subscriptions."""
    try:
        event = msgspec.json.decode(body, type=_Event)
        if event.type not in (*_CHECKOUTS, *_OTHERS):
            return []
        subject = msgspec.convert(event.data.get("object", {}), _Object)
    except msgspec.DecodeError as error:
        raise Malformed("invalid_event", f"This is not a Stripe event: {error}.") from None
    if event.type in _CHECKOUTS:
        return _of_checkout(event, subject)
    if event.type == "charge.refunded":
        payment_id = subject.payment_intent
        return [RefundNotice(payment_id, subject.amount, subject.amount_refunded)] if payment_id else []
    if event.type == "invoice.payment_failed":
        subscription_id, status = (
            ((subject.parent and subject.parent.subscription_details) or subject).subscription,
            "past_due",
        )
    else:
        subscription_id, status = subject.id, "canceled" if event.type.endswith("deleted") else subject.status or ""
    return [SubscriptionNotice(subscription_id, subject.account_id, status, event.created)] if subscription_id else []


def _of_checkout(event: _Event, session: _Object) -> list[Notice]:
    status = _CHECKOUTS[event.type]
    if status == "pending" and session.payment_status == "paid":
        status = "paid"
    notices: list[Notice] = []
    if session.subscription:  # Its own events outrank this one, whenever they come.
        notices.append(
            SubscriptionNotice(session.subscription, session.account_id, "active" if status == "paid" else "", 0)
        )
    credits, payment_id = str((session.metadata or {}).get("credits")), session.payment_intent or session.id
    if payment_id and re.fullmatch("[1-9][0-9]{0,8}", credits):
        amount, currency = session.amount_total or 0, (session.currency or "")[:3]
        notices.append(CheckoutNotice(payment_id, session.account_id, int(credits), status, amount, currency))
    return notices
