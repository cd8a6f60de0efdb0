from itertools import permutations

from attestary.domain.billing.payment import (
    CheckoutReported,
    Dispute,
    DisputeDecided,
    FailedRefund,
    Payment,
    PaymentLinked,
    RefundFailed,
    RefundReported,
)
from attestary.domain.billing.subscription import Subscription, SubscriptionLinked, SubscriptionReported
from attestary.domain.billing.wallet import (
    MOST_CREDITS,
    CreditsGranted,
    CreditsReserved,
    CreditsRevoked,
    CreditsSpent,
    ReservationEnded,
    Wallet,
)
from tests.rules.scenario import given


def granted(amount):
    return CreditsGranted(amount, "gift", balance=amount)


def checkout(status):
    return CheckoutReported(account_id="ada", credits=10, status=status, amount=300, currency="usd")


def test_a_wallet_is_never_overdrawn():
    wallet = given(Wallet, granted(5))
    wallet.when(Wallet.spend, 6, "link").then_refused("insufficient_credits")
    wallet.when(Wallet.spend, 5, "link").then(CreditsSpent(5, "link", balance=0))
    wallet.when(Wallet.spend, 0, "link").then_nothing()


def test_reserved_credits_cannot_be_used_until_they_are_released():
    wallet = given(Wallet, granted(5)).when(Wallet.reserve, "1", 4, "draft").then(CreditsReserved("1", 4, "draft"))
    wallet.when(Wallet.spend, 2, "link").then_refused("insufficient_credits")
    wallet.when(Wallet.reserve, "2", 2, "draft").then_refused("insufficient_credits")
    wallet.when(Wallet.release, "1").then(ReservationEnded("1", 4))
    wallet.when(Wallet.release, "1").then_nothing()
    wallet.when(Wallet.spend, 2, "link").then(CreditsSpent(2, "link", balance=3))


def test_revoking_spent_credits_leaves_a_debt_that_later_ones_pay_off():
    wallet = given(Wallet, granted(5)).when(Wallet.revoke, 8, "refund").then(CreditsRevoked(8, "refund", balance=-3))
    wallet.when(Wallet.grant, 4, "gift").then(CreditsGranted(4, "gift", balance=1))


def test_a_balance_has_a_ceiling():
    given(Wallet, granted(MOST_CREDITS)).when(Wallet.grant, 1, "gift").then_refused("too_many_credits")


def test_a_payment_only_moves_forward():
    payment = given(Payment, checkout("pending"))
    payment.when(Payment.report_checkout, "ada", 10, "paid", 300, "usd").then(checkout("paid"))
    payment.when(Payment.report_checkout, "ada", 10, "paid", 300, "usd").then_nothing()
    payment.when(Payment.report_checkout, "ada", 10, "failed", 300, "usd").then_nothing()


def test_a_refund_is_a_running_total_that_is_rounded_in_the_buyers_favour():
    payment = given(Payment, checkout("paid")).when(Payment.report_refund, 300, 110).then(RefundReported(300, 110))
    assert payment.aggregate.revoked == 3
    payment.when(Payment.report_refund, 300, 50).then_nothing()
    payment.when(Payment.report_refund, 300, 999).then(RefundReported(300, 300))


def test_a_failed_refund_is_taken_off_once():
    failed = FailedRefund("re_1", 100, made_at=10, failed_at=20)
    payment = given(Payment, checkout("paid"), RefundReported(300, 150, reported_at=10))
    payment.when(Payment.report_failed_refund, failed).then(RefundFailed(failed, refunded=50))
    payment.when(Payment.report_failed_refund, failed).then_nothing()
    payment.when(Payment.report_refund, 300, 150, 10).then_nothing()


def test_a_refund_that_is_made_again_after_it_failed_counts_in_any_order():
    notices = [
        (Payment.report_refund, 300, 30, 5),
        (Payment.report_refund, 300, 180, 10),
        (Payment.report_failed_refund, FailedRefund("re_2", 150, made_at=10, failed_at=20)),
        (Payment.report_failed_refund, FailedRefund("re_2", 150, made_at=10, failed_at=40)),
        (Payment.report_refund, 300, 90, 30),
    ]
    for order in permutations(notices):
        payment = given(Payment, checkout("paid"))
        for notice in order:
            payment.when(*notice)
        assert (payment.aggregate.refunded, payment.aggregate.revoked) == (90, 3)


def test_the_latest_decision_of_a_dispute_holds():
    lost, won = Dispute("du_1", 300, is_lost=True, decided_at=10), Dispute("du_1", 300, is_lost=False, decided_at=20)
    payment = given(Payment, checkout("paid"))
    payment.when(Payment.report_dispute, lost).then(DisputeDecided(lost, disputed=300))
    payment.when(Payment.report_dispute, won).then(DisputeDecided(won, disputed=0))
    payment.when(Payment.report_dispute, lost).then_nothing()


def test_a_payment_is_linked_once_and_passes_on_what_befell_it():
    charge = given(Payment, RefundReported(300, 150)).when(Payment.link, "in_1").then(PaymentLinked("in_1"))
    charge.when(Payment.link, "in_2").then_nothing()
    payment = given(Payment, checkout("paid")).when(Payment.take_over, charge.aggregate).then(RefundReported(300, 150))
    payment.when(Payment.take_over, charge.aggregate).then_nothing()


def test_a_subscription_keeps_its_first_account():
    subscription = given(Subscription).when(Subscription.link, "ada").then(SubscriptionLinked("ada"))
    subscription.when(Subscription.link, "grace").then_nothing()


def test_the_latest_notice_wins_but_a_cancellation_is_final():
    subscription = given(Subscription, SubscriptionReported("active", 20))
    subscription.when(Subscription.report, "past_due", 10).then_nothing()
    subscription.when(Subscription.report, "past_due", 30).then(SubscriptionReported("past_due", 30))
    subscription.when(Subscription.report, "canceled", 10).then(SubscriptionReported("canceled", 10))
    subscription.when(Subscription.report, "active", 40).then_nothing()
