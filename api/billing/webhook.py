from msgspec import Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import LIBRARY
from attestary.api.http.operation import Routes
from attestary.api.http.policies import anyone
from attestary.commands.billing.payments import receive_notices

route = Routes(LIBRARY, "Credits")


class WebhookReceipt(Struct):
    received: bool = True


@route("POST /api/stripe-webhook", allow=anyone)
def receive_stripe_event(call: Call, raw: bytes) -> WebhookReceipt:
    """Needs a valid Stripe-Signature. Each payment takes effect once, in whatever order its events come."""
    signature = call.request.get_header("stripe-signature")
    return call.run(
        lambda context: receive_notices(context, raw, signature, payments=call.services.payments),
        reply=lambda _: WebhookReceipt(),
    )
