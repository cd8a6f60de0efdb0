import logging
from collections.abc import Iterator
from contextlib import contextmanager

from attestary.commands.context import Context
from attestary.commands.ports.payments import Checkout, Payments, Purchase
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.billing.notices import (
    CheckoutNotice,
    DisputeNotice,
    FailedRefundNotice,
    LinkNotice,
    Notice,
    PaymentNotice,
    RefundNotice,
    SubscriptionNotice,
)
from attestary.domain.billing.payment import Payment
from attestary.domain.billing.subscription import Subscription
from attestary.domain.billing.wallet import Wallet
from attestary.domain.errors import Conflict
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.domain.log.read_model import Reader
from attestary.projections.accounts.accounts import account_by_id

_MOST_LINKS = 2  # From a charge to its invoice, and from that to its checkout.

log = logging.getLogger(__name__)


def take_notice(work: Work, notice: Notice, account_id: str) -> None:
    """`account_id` is the account that the notice names, if there is one. The wallet gets only what is new."""
    if isinstance(notice, SubscriptionNotice):
        subscription = work.load(Subscription, SYSTEM_TRAIL, notice.subscription_id)
        subscription.link(account_id)
        subscription.report(notice.status, notice.reported_at)
        return
    payment = work.load(Payment, SYSTEM_TRAIL, notice.payment_id)
    with _settling(work, payment):
        _report(payment, notice, account_id)
    for _ in range(_MOST_LINKS):
        if payment.pays_for:
            payer, payment = payment, work.load(Payment, SYSTEM_TRAIL, payment.pays_for)
            with _settling(work, payment):
                payment.take_over(payer)


def buy_credits(purchase: Purchase, *, is_billing: bool, payments: Payments) -> Checkout:
    if not is_billing:
        raise Conflict("billing_off", "Everything is free on this server, so it sells no credits.")
    return payments.open_checkout(purchase)


def receive_notices(context: Context, body: bytes, signature: str | None, *, payments: Payments) -> None:
    notices = payments.read_notices(body, signature)

    def step(work: Work) -> None:
        for notice in notices:
            take_notice(work, notice, _account_named(work, notice))

    context.commit(step, SYSTEM)


def _report(payment: Payment, notice: PaymentNotice, account_id: str) -> None:
    match notice:
        case CheckoutNotice():
            payment.report_checkout(account_id, notice.credits, notice.status, notice.amount, notice.currency)
        case RefundNotice():
            payment.report_refund(notice.charged, notice.refunded, notice.reported_at)
        case FailedRefundNotice():
            payment.report_failed_refund(notice.refund)
        case DisputeNotice():
            payment.report_dispute(notice.dispute)
        case LinkNotice():
            payment.link(notice.pays_for)


@contextmanager
def _settling(work: Work, payment: Payment) -> Iterator[None]:
    """Moves the buyer's wallet by what the block changes in the payment."""
    granted, revoked, disputed = payment.granted, payment.revoked, payment.disputed
    yield
    if payment.account_id:
        wallet, is_dispute = work.load(Wallet, payment.account_id), payment.disputed != disputed
        wallet.grant(payment.granted - granted, "purchase")
        wallet.revoke(max(payment.revoked - revoked, 0), "dispute" if is_dispute else "refund")
        wallet.grant(max(revoked - payment.revoked, 0), "dispute won" if is_dispute else "failed refund")


def _account_named(reader: Reader, notice: Notice) -> str:
    """A buyer can put any text into the reference, so it is kept only if it is an account's id."""
    named = notice.account_id if isinstance(notice, CheckoutNotice | SubscriptionNotice) else ""
    account = account_by_id(reader, named) if named.isprintable() else None
    if isinstance(notice, CheckoutNotice) and not account:
        log.warning("The payment %s names no account, so nobody gets its credits", notice.payment_id)
    return account.id if account else ""
