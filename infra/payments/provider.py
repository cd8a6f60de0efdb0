"""Stripe, through the official library."""

from attestary.commands.ports.payments import Checkout, Purchase
from attestary.domain.billing.notices import Notice
from attestary.domain.errors import Invalid, Unavailable
from attestary.infra.payments.webhook import notices_in, verify
from attestary.infra.settings import Settings

TIMEOUT_SECONDS = 20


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

        client = stripe.StripeClient(
            settings.stripe_secret_key,
            base_addresses={"api": settings.stripe_url} if settings.stripe_url else {},
            http_client=stripe.HTTPXClient(timeout=TIMEOUT_SECONDS, allow_sync_methods=True),
            max_network_retries=1,
        )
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
            raise Unavailable("payments_unavailable", f"Stripe cannot be used ({type(error).__name__}).") from error
        return Checkout(session.id, session.url or "", purchase.credits, amount, currency)

    def read_notices(self, body: bytes, signature: str | None) -> list[Notice]:
        verify(body, signature, self._settings.stripe_webhook_secret)
        return notices_in(body)
