import logging

from msgspec import Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import LIBRARY
from attestary.api.http.operation import Routes
from attestary.api.http.policies import anyone
from attestary.commands.billing.payments import take_notice
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.billing.notices import CheckoutNotice, RefundNotice
from attestary.infra.payments.webhook import notices_in, verify
from attestary.projections.accounts.accounts import account_by_id

route = Routes(LIBRARY, "Credits")

log = logging.getLogger(__name__)


class WebhookReceipt(Struct):
    received: bool = True


@route("POST /api/stripe-webhook", allow=anyone)
def receive_stripe_event(call: Call, raw: bytes) -> WebhookReceipt:
    """Needs a valid Stripe-Signature. Each payment takes effect once, in whatever order its events come."""
    verify(raw, call.request.get_header("stripe-signature"), call.services.settings.stripe_webhook_secret)
    notices = notices_in(raw)

    def step(work: Work) -> WebhookReceipt:
        for notice in notices:
            # A buyer can put any text into the reference, so it is kept only if it is an account's id.
            named = "" if isinstance(notice, RefundNotice) else notice.account_id
            account = account_by_id(work, named) if named.isprintable() else None
            if isinstance(notice, CheckoutNotice) and not account:
                log.warning("The payment %s names no account, so nobody gets its credits", notice.payment_id)
            take_notice(work, notice, account.id if account else "")
        return WebhookReceipt()

    return call.commit(step, SYSTEM)
