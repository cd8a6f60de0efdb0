from itertools import permutations
from uuid import uuid4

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

    def checkout(self, kind="completed", status="paid"):
        session = {"client_reference_id": self.user.id, "metadata": {"credits": "500"}, "amount_total": 1000}
        return event(f"checkout.session.{kind}", id="cs_1", payment_intent=self.id, payment_status=status, **session)

    def refund(self, total):
        return event("charge.refunded", id="ch_1", payment_intent=self.id, amount=1000, amount_refunded=total)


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
