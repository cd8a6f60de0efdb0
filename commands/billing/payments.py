from attestary.commands.ports.work import Work
from attestary.domain.billing.notices import CheckoutNotice, Notice, SubscriptionNotice
from attestary.domain.billing.payment import Payment
from attestary.domain.billing.subscription import Subscription
from attestary.domain.billing.wallet import Wallet
from attestary.domain.log.header import SYSTEM_TRAIL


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
