"""Reads Stripe's webhook events. Each takes effect from its own body, which lacks only a Payment Link's quantity."""

import re
from collections.abc import Callable
from typing import Annotated, Any

import msgspec
from msgspec import Meta, Struct

from attestary.domain.billing.notices import (
    CheckoutNotice,
    DisputeNotice,
    FailedRefundNotice,
    LinkNotice,
    Notice,
    RefundNotice,
    SubscriptionNotice,
)
from attestary.domain.billing.payment import Dispute, FailedRefund, Status
from attestary.domain.errors import Malformed, Unavailable

TOLERANCE_SECONDS = 300

_ACCOUNT_KEYS = ("account_id", "accountId", "user_id", "userId")
_CHECKOUTS: dict[str, Status] = {
    "checkout.session.completed": "pending",
    "checkout.session.async_payment_succeeded": "paid",
    "checkout.session.async_payment_failed": "failed",
    "checkout.session.expired": "expired",
}

# Gives what a checkout earns, from its id, its Payment Link's id and the credits that the link names.
CreditsBought = Callable[[str, str, int], int]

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


class _InvoicePayment(Struct):
    payment_intent: _Id | None = None


class _Object(_Invoiced):
    """The fields that we read of a session, charge, refund, dispute, subscription, invoice or invoice payment."""

    id: _Id = ""
    client_reference_id: str | None = None
    payment_intent: _Id | None = None
    payment_link: _Id | None = None
    invoice: _Id | None = None
    payment: _InvoicePayment | None = None
    created: _Amount = 0
    mode: str | None = None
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


def notices_in(body: bytes, credits_bought: CreditsBought) -> list[Notice]:
    """None for an event of another type, or about something other than credits and subscriptions."""
    try:
        event = msgspec.json.decode(body, type=_Event)
        if event.type not in (*_CHECKOUTS, *_READERS):
            return []
        subject = msgspec.convert(event.data.get("object", {}), _Object)
    except msgspec.DecodeError as error:
        raise Malformed("invalid_event", f"This is not a Stripe event: {error}.") from None
    if event.type in _CHECKOUTS:
        return _of_checkout(event, subject, credits_bought)
    return _READERS[event.type](event, subject)


def _of_checkout(event: _Event, session: _Object, credits_bought: CreditsBought) -> list[Notice]:
    status = _CHECKOUTS[event.type]
    is_free = session.payment_status == "no_payment_required" and session.mode != "setup"
    if status == "pending" and (session.payment_status == "paid" or is_free):
        status = "paid"
    notices: list[Notice] = []
    if session.subscription:  # Its own events outrank this one, whenever they come.
        notices.append(
            SubscriptionNotice(session.subscription, session.account_id, "active" if status == "paid" else "", 0)
        )
    named, payment_id = str((session.metadata or {}).get("credits")), session.payment_intent or session.id
    if payment_id and re.fullmatch("[1-9][0-9]{0,8}", named):
        link = session.payment_link if status != "expired" else None
        credits = credits_bought(session.id, link, int(named)) if link else int(named)
        amount, currency = session.amount_total or 0, (session.currency or "")[:3]
        notices.append(CheckoutNotice(payment_id, session.account_id, credits, status, amount, currency))
        if not session.payment_intent:
            notices += _link(session.invoice, session.id)
    return notices


def _of_refunded_charge(event: _Event, charge: _Object) -> list[Notice]:
    if not charge.payment_intent:
        return []
    refund = RefundNotice(charge.payment_intent, charge.amount, charge.amount_refunded, event.created)
    return [refund, *_link(charge.payment_intent, charge.invoice)]


def _of_refund(event: _Event, refund: _Object) -> list[Notice]:
    if not refund.payment_intent or (event.type != "refund.failed" and refund.status not in ("failed", "canceled")):
        return []
    failed = FailedRefund(id=refund.id, amount=refund.amount, made_at=refund.created, failed_at=event.created)
    return [FailedRefundNotice(refund.payment_intent, failed)]


def _of_dispute(event: _Event, dispute: _Object) -> list[Notice]:
    if not dispute.payment_intent or dispute.status not in ("lost", "won"):
        return []
    decided = Dispute(id=dispute.id, amount=dispute.amount, is_lost=dispute.status == "lost", decided_at=event.created)
    return [DisputeNotice(dispute.payment_intent, decided)]


def _of_invoice_payment(_: _Event, paid: _Object) -> list[Notice]:
    return _link(paid.payment.payment_intent, paid.invoice) if paid.payment else []


def _of_paid_invoice(_: _Event, invoice: _Object) -> list[Notice]:
    """An invoice names its payment, and a charge its invoice, only before API version 2025-03-31."""
    return _link(invoice.payment_intent, invoice.id)


def _of_unpaid_invoice(event: _Event, invoice: _Object) -> list[Notice]:
    subscription_id = ((invoice.parent and invoice.parent.subscription_details) or invoice).subscription
    if not subscription_id:
        return []
    return [SubscriptionNotice(subscription_id, invoice.account_id, "past_due", event.created)]


def _of_subscription(event: _Event, subscription: _Object) -> list[Notice]:
    if not subscription.id:
        return []
    status = "canceled" if event.type.endswith("deleted") else subscription.status or ""
    return [SubscriptionNotice(subscription.id, subscription.account_id, status, event.created)]


def _link(payment_id: str | None, pays_for: str | None) -> list[Notice]:
    return [LinkNotice(payment_id, pays_for)] if payment_id and pays_for else []


_READERS: dict[str, Callable[[_Event, _Object], list[Notice]]] = {
    "charge.refunded": _of_refunded_charge,
    "refund.failed": _of_refund,
    "refund.updated": _of_refund,
    "charge.dispute.closed": _of_dispute,
    "charge.dispute.funds_reinstated": _of_dispute,
    "invoice_payment.paid": _of_invoice_payment,
    "invoice.paid": _of_paid_invoice,
    "invoice.payment_failed": _of_unpaid_invoice,
    "customer.subscription.updated": _of_subscription,
    "customer.subscription.deleted": _of_subscription,
}
