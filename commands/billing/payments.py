import logging

from attestary.commands.context import Context
from attestary.commands.ports.payments import Checkout, Payments, Purchase
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.billing.notices import CheckoutNotice, Notice, RefundNotice, SubscriptionNotice
from attestary.domain.billing.payment import Payment
from attestary.domain.billing.subscription import Subscription
from attestary.domain.billing.wallet import Wallet
from attestary.domain.errors import Conflict
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.domain.log.read_model import Reader
from attestary.projections.accounts.accounts import account_by_id

log = logging.getLogger(__name__)


def take_notice(work: Work, notice: Notice, account_id: str) -> None:
    """`account_id` is the account that the notice names, if there is one. The wallet gets only what is new."""
    if isinstance(notice, SubscriptionNotice):
        subscription = work.load(Subscription, SYSTEM_TRAIL, notice.subscription_id)
        subscription.link(account_id)
        subscription.report(notice.status, notice.reported_at)
        return
    payment = work.load(Payment, SYSTEM_TRAIL, notice.payment_id)
    granted, revoked = payment.granted, payment.revoked
    if isinstance(notice, CheckoutNotice):
        payment.report_checkout(account_id, notice.credits, notice.status, notice.amount, notice.currency)
    else:
        payment.report_refund(notice.charged, notice.refunded)
    if payment.account_id:
        wallet = work.load(Wallet, payment.account_id)
        wallet.grant(payment.granted - granted, "purchase")
        wallet.revoke(payment.revoked - revoked, "refund")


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


def _account_named(reader: Reader, notice: Notice) -> str:
    """A buyer can put any text into the reference, so it is kept only if it is an account's id."""
    named = "" if isinstance(notice, RefundNotice) else notice.account_id
    account = account_by_id(reader, named) if named.isprintable() else None
    if isinstance(notice, CheckoutNotice) and not account:
        log.warning("The payment %s names no account, so nobody gets its credits", notice.payment_id)
    return account.id if account else ""
