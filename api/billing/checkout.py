from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import CASES
from attestary.api.http.operation import Routes
from attestary.api.http.paging import PageByTime
from attestary.api.http.policies import account_holder, signed_in
from attestary.commands.billing import payments as commands
from attestary.commands.ports.limits import Limit
from attestary.commands.ports.payments import Checkout, Purchase
from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader
from attestary.projections.billing.payments import (
    PaymentRow,
    SubscriptionRow,
    payments_of,
    subscriptions_of,
)

Link = Annotated[str, Meta(pattern=r"^https?://\S+$", max_length=2000)]

route = Routes(CASES, "Credits")


class NewCheckout(Struct, rename="camel"):
    credits: Annotated[int, Meta(ge=1, le=10**6)]
    success_url: Link | None = None
    cancel_url: Link | None = None


class Purchases(Struct):
    payments: list[PaymentRow]
    subscriptions: list[SubscriptionRow]


@route("POST /api/credits/checkout", allow=signed_in, limit=Limit("checkout", 30, 3600))
def buy_credits(call: Call, body: NewCheckout) -> Checkout:
    """Send the buyer to `url`. The credits come when Stripe reports the payment."""
    services, home = call.services, f"{call.site}/"
    purchase = Purchase(
        account_id=call.caller.account_id,
        credits=body.credits,
        success_url=body.success_url or home,
        cancel_url=body.cancel_url or home,
    )
    return call.kept(commands.buy_credits(purchase, is_billing=services.settings.billing, payments=services.payments))


@route("GET /api/credits/purchases", allow=account_holder)
def list_purchases(reader: Reader, caller: Caller, query: PageByTime) -> Purchases:
    """The caller's payments and subscriptions."""
    return Purchases(
        payments=payments_of(reader, caller.account_id, before=query.cursor, limit=query.size(usual=50, most=200)),
        subscriptions=subscriptions_of(reader, caller.account_id),
    )
