from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import CASES
from attestary.api.http.operation import Routes
from attestary.api.http.paging import OlderPage
from attestary.api.http.policies import account_holder, signed_in
from attestary.api.http.rate_limits import Limit
from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import Conflict
from attestary.domain.log.read_model import Reader
from attestary.infra.payments.checkout import Order, open_checkout
from attestary.projections.billing.payments import PaymentRow, SubscriptionRow, payments, subscriptions

Link = Annotated[str, Meta(pattern=r"^https?://\S+$", max_length=2000)]

route = Routes(CASES, "Credits")


class NewCheckout(Struct, rename="camel"):
    credits: Annotated[int, Meta(ge=1, le=10**6)]
    success_url: Link | None = None
    cancel_url: Link | None = None


class Checkout(Struct):
    id: str
    url: str
    credits: int
    amount: int
    currency: str


class Purchases(Struct):
    payments: list[PaymentRow]
    subscriptions: list[SubscriptionRow]


@route("POST /api/credits/checkout", allow=signed_in, limit=Limit("checkout", 30, 3600))
def buy_credits(call: Call, body: NewCheckout) -> Checkout:
    """Send the buyer to `url`. The credits come when Stripe reports the payment."""
    settings, home = call.services.settings, f"{call.site}/"
    if not settings.billing:
        raise Conflict("billing_off", "Everything is free on this server, so it sells no credits.")
    order = Order(call.caller.account_id, body.credits, body.success_url or home, body.cancel_url or home)
    amount = body.credits * settings.credit_price
    checkout = Checkout(*open_checkout(settings, order), body.credits, amount, settings.currency.lower())
    return call.commit(lambda _: checkout)


@route("GET /api/credits/purchases", allow=account_holder)
def list_purchases(reader: Reader, caller: Caller, query: OlderPage) -> Purchases:
    own = {"account_id": caller.account_id}
    paid = reader.find(payments, own | {"at <": query.cursor}, "at DESC", query.size(usual=50, most=200))
    return Purchases(paid, reader.find(subscriptions, own, "stream"))
