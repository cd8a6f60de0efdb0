from itertools import permutations
from uuid import uuid4

import pytest

from attestary.commands.billing.charges import charge
from attestary.domain.accounts.caller import person
from tests.fakes.stripe import event, signature
from tests.harness.crowd import at_once
from tests.harness.manuscripts import send


def deliver(client, body, signed=None):
    return client.post("/api/stripe-webhook", content=body, headers={"Stripe-Signature": signed or signature(body)})


class Purchase:
    """The events about 500 credits that cost 1000 cents."""

    def __init__(self, user):
        self.user, self.id = user, f"pi_{uuid4().hex}"

    def checkout(self, kind="completed", status="paid", **more):
        session = {"client_reference_id": self.user.id, "metadata": {"credits": "500"}, "amount_total": 1000}
        session |= {"id": "cs_1", "payment_intent": self.id, "payment_status": status} | more
        return event(f"checkout.session.{kind}", **session)

    def refund(self, total, at=10, **more):
        return event(
            "charge.refunded", at, id="ch_1", payment_intent=self.id, amount=1000, amount_refunded=total, **more
        )

    def failed_refund(self, amount, made_at, at):
        refund = {"id": f"re_{made_at}", "amount": amount, "created": made_at, "status": "failed"}
        return event("refund.failed", at, payment_intent=self.id, **refund)

    def dispute(self, status, at=10, amount=1000):
        return event("charge.dispute.closed", at, id="du_1", payment_intent=self.id, amount=amount, status=status)


def gain(user, *bodies):
    before = user.balance()
    assert [deliver(user, body).status_code for body in bodies] == [200] * len(bodies)
    return user.balance() - before


def test_checkout_tells_stripe_who_buys_what(user, stripe):
    assert user.ok("POST", "/api/credits/checkout", {"credits": 500})["url"].startswith(stripe.url)
    sent = stripe.sessions[-1]
    assert (sent["client_reference_id"], sent["metadata[credits]"], user.balance()) == (user.id, "500", 1000)
    assert "too small" in user.post("/api/credits/checkout", json={"credits": 1}).json()["error"]


def test_without_stripes_keys_payments_are_unavailable(shared_servers):
    user = shared_servers(None).user()
    assert user.status("POST", "/api/credits/checkout", {"credits": 500}) == 503
    assert deliver(user, Purchase(user).checkout()).status_code == 503


def test_a_webhook_sent_twenty_times_at_once_takes_effect_once(server, user):
    purchase, clients = Purchase(user), [server.client() for _ in range(20)]
    for body, balance in (purchase.checkout(), 1500), (purchase.refund(500), 1250):
        assert at_once(20, lambda number, body=body: deliver(clients[number], body).status_code) == [200] * 20
        assert user.balance() == balance
    assert [entry["delta"] for entry in user.ok("GET", "/api/credits/ledger")] == [-250, 500, 1000]
    [paid] = user.ok("GET", "/api/credits/purchases")["payments"]
    assert (paid["status"], paid["refunded"]) == ("paid", 500)


def test_a_bad_or_stale_signature_records_nothing(server, user):
    body, before = Purchase(user).checkout(), server.sql("SELECT count(*) FROM events")
    for signed in signature(body, "whsec_other"), signature(body, age=301), signature(body + " "), "v1", b"t=1,v1=\xe9":
        assert deliver(user, body, signed).status_code == 400
    assert user.post("/api/stripe-webhook", content=body).status_code == deliver(user, "{").status_code == 400
    assert deliver(user, event("customer.created", id="cus_1")).status_code == 200
    assert server.sql("SELECT count(*) FROM events") == before


def test_every_order_of_events_ends_the_same(user):
    for order in permutations(range(4)):
        one = Purchase(user)
        events = (
            one.checkout(status="unpaid"),
            one.checkout("async_payment_succeeded"),
            one.refund(100),
            one.refund(400),
        )
        assert gain(user, *(events[at] for at in order)) == 300


def test_a_refund_of_spent_credits_leaves_a_debt(server, user):
    one = Purchase(user)
    gain(user, one.checkout())
    with server.services() as services:
        services.store.change(person(user.id), lambda work: charge(work, 1400, "linking"))
    gain(user, one.refund(1000))
    assert (user.balance(), send(user, "/hyperlink").status_code) == (-400, 402)


def test_an_unpaid_checkout_gives_nothing(user):
    for ending in "async_payment_failed", "expired":
        one = Purchase(user)
        assert gain(user, one.checkout(status="unpaid"), one.checkout(ending, "unpaid")) == 0


def test_a_subscription_follows_its_latest_event(user):
    key = f"sub_{uuid4().hex}"

    def status_after(kind, created, **subject):
        gain(user, event(kind, created, **subject))
        return user.ok("GET", "/api/credits/purchases")["subscriptions"][0]["status"]

    updated = "customer.subscription.updated"
    assert status_after(updated, 10, id=key, status="active", metadata={"account_id": user.id}) == "active"
    assert (
        status_after("invoice.payment_failed", 30, parent={"subscription_details": {"subscription": key}}) == "past_due"
    )
    assert status_after(updated, 20, id=key, status="active") == "past_due"
    assert status_after("customer.subscription.deleted", 40, id=key) == "canceled"
    assert status_after(updated, 40, id=key, status="active") == "canceled"


def gains_in_every_order(user, events_of):
    """The first event of each order comes again at its end."""
    gains = set()
    for order in permutations(range(len(events_of(Purchase(user))))):
        events = events_of(Purchase(user))
        gains.add(gain(user, *(events[at] for at in (*order, order[0]))))
    return gains


def test_a_lost_dispute_takes_the_credits_back_and_a_late_win_returns_them(user):
    one = Purchase(user)
    assert gain(user, one.checkout(), one.dispute("warning_closed")) == 500
    assert gain(user, one.dispute("lost", amount=600), one.dispute("lost", amount=600)) == -300
    assert user.ok("GET", "/api/credits/purchases")["payments"][0]["disputed"] == 600
    assert gain(user, one.dispute("won", at=20, amount=600)) == 300
    assert [entry["reason"] for entry in user.ok("GET", "/api/credits/ledger")[:2]] == ["dispute won", "dispute"]
    assert gains_in_every_order(user, lambda one: [one.checkout(), one.refund(400), one.dispute("lost")]) == {0}


def test_a_failed_refund_gives_the_credits_back(user):
    def events_of(one):
        return [one.checkout(), one.refund(400, at=10), one.failed_refund(400, made_at=10, at=20)]

    assert gains_in_every_order(user, events_of) == {500}
    assert user.ok("GET", "/api/credits/purchases")["payments"][0]["refunded"] == 0


def test_a_checkout_that_needs_no_payment_grants_its_credits(user):
    free = {"id": f"cs_{uuid4().hex}", "payment_intent": None, "amount_total": 0}
    assert gain(user, Purchase(user).checkout(status="no_payment_required", mode="setup", **free)) == 0
    assert gain(user, Purchase(user).checkout(status="no_payment_required", mode="payment", **free)) == 500


@pytest.mark.parametrize("tie", ["invoice_payment.paid", "invoice.paid", "charge.refunded"])
def test_a_refund_of_a_subscriptions_link_takes_the_credits_back(libraries, tie):
    def events_of(one):
        invoice = f"in_{one.id}"
        checkout = one.checkout(id=f"cs_{one.id}", payment_intent=None, subscription=f"sub_{one.id}", invoice=invoice)
        ties = {
            "invoice_payment.paid": event(tie, invoice=invoice, payment={"payment_intent": one.id}),
            "invoice.paid": event(tie, id=invoice, payment_intent=one.id),
            "charge.refunded": one.refund(100, invoice=invoice),
        }
        return [checkout, ties[tie], one.refund(400)]

    assert gains_in_every_order(libraries(None).user(), events_of) == {300}


@pytest.mark.parametrize(("preset", "bought", "credits"), [(1, 3, 1500), (500, 500, 500)])
def test_a_links_credits_follow_the_quantity_bought(libraries, stripe, preset, bought, credits):
    user, session_id = libraries(None).user(), f"cs_{uuid4().hex}"
    one = Purchase(user)
    checkout = one.checkout(id=session_id, payment_link="plink_1")
    stripe.quantities = {"plink_1": {"price_credits": preset}, session_id: {"price_mug": 2, "price_credits": bought}}
    assert gain(user, checkout, checkout) == credits
    assert gain(user, one.refund(1000)) == -credits


def test_a_link_whose_quantity_cannot_be_read_is_left_for_stripe_to_send_again(user):
    refused = deliver(user, Purchase(user).checkout(payment_link="plink_unknown"))
    assert (refused.status_code, user.balance()) == (503, 1000)
