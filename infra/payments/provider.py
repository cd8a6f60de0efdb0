"""Stripe, through the official library."""

import logging
from typing import TYPE_CHECKING

from attestary.commands.ports.payments import Checkout, Purchase
from attestary.domain.billing.notices import Notice
from attestary.domain.errors import Invalid, Unavailable
from attestary.infra.payments.webhook import notices_in, verify
from attestary.infra.settings import Settings

if TYPE_CHECKING:
    from stripe import StripeClient

TIMEOUT_SECONDS = 20

log = logging.getLogger(__name__)


class StripePayments:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings

    def open_checkout(self, purchase: Purchase) -> Checkout:
        settings = self._settings
        if not (settings.stripe_secret_key and settings.stripe_webhook_secret):
            raise Unavailable(
                "payments_unavailable", "To sell credits, set STRIPE_SECRET_KEY and STRIPE_WEBHOOK_SECRET."
            )
        import stripe

        client = self._client(settings.stripe_secret_key)
        amount, currency = purchase.credits * settings.credit_price, settings.currency.lower()
        try:
            session = client.v1.checkout.sessions.create(
                {
                    "mode": "payment",
                    "client_reference_id": purchase.account_id,
                    "metadata": {"account_id": purchase.account_id, "credits": str(purchase.credits)},
                    "success_url": purchase.success_url,
                    "cancel_url": purchase.cancel_url,
                    "line_items": [
                        {
                            "quantity": 1,
                            "price_data": {
                                "currency": currency,
                                "unit_amount": amount,
                                "product_data": {"name": f"{purchase.credits} credits"},
                            },
                        }
                    ],
                }
            )
        except stripe.InvalidRequestError as error:
            raise Invalid("checkout_refused", f"Stripe refused this checkout: {error.user_message}") from error
        except stripe.StripeError as error:
            raise _unavailable(error) from error
        return Checkout(session.id, session.url or "", purchase.credits, amount, currency)

    def read_notices(self, body: bytes, signature: str | None) -> list[Notice]:
        verify(body, signature, self._settings.stripe_webhook_secret)
        return notices_in(body, self._credits_bought)

    def _credits_bought(self, session_id: str, link_id: str, credits: int) -> int:
        """A link's credits are for its first item, in the quantity that the link presets. A buyer may change that."""
        if not self._settings.stripe_secret_key:
            log.warning("Without STRIPE_SECRET_KEY, the quantity of %s cannot be read, and counts as one", session_id)
            return credits
        import stripe

        api = self._client(self._settings.stripe_secret_key).v1
        try:
            offered = api.payment_links.line_items.list(link_id, {"limit": 1}).data[0]
            items = api.checkout.sessions.line_items.list(session_id, {"limit": 100}).data
        except stripe.StripeError as error:
            raise _unavailable(error) from error  # So Stripe sends the event again.
        price_id = offered.price and offered.price.id
        bought = sum(item.quantity or 0 for item in items if item.price and item.price.id == price_id)
        return credits * bought // offered.quantity if offered.quantity else credits

    def _client(self, key: str) -> "StripeClient":
        import stripe

        url = self._settings.stripe_url
        return stripe.StripeClient(
            key,
            base_addresses={"api": url} if url else {},
            http_client=stripe.HTTPXClient(timeout=TIMEOUT_SECONDS, allow_sync_methods=True),
            max_network_retries=1,
        )


def _unavailable(error: Exception) -> Unavailable:
    return Unavailable("payments_unavailable", f"Stripe cannot be used ({type(error).__name__}).")
