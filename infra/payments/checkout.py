"""Stripe Checkout, through the official library."""

from typing import NamedTuple

from attestary.domain.errors import Invalid, Unavailable
from attestary.infra.settings import Settings

TIMEOUT_SECONDS = 20


class Order(NamedTuple):
    account_id: str
    credits: int
    success_url: str
    cancel_url: str


def open_checkout(settings: Settings, order: Order) -> tuple[str, str]:
    """The session's id, and the page on which to pay."""
    if not (settings.stripe_secret_key and settings.stripe_webhook_secret):
        raise Unavailable("payments_unavailable", "To sell credits, set STRIPE_SECRET_KEY and STRIPE_WEBHOOK_SECRET.")
    import stripe

    client = stripe.StripeClient(
        settings.stripe_secret_key,
        base_addresses={"api": settings.stripe_url} if settings.stripe_url else {},
        http_client=stripe.HTTPXClient(timeout=TIMEOUT_SECONDS, allow_sync_methods=True),
        max_network_retries=1,
    )
    metadata = {"account_id": order.account_id, "credits": str(order.credits)}
    try:
        session = client.v1.checkout.sessions.create(
            {
                "mode": "payment",
                "client_reference_id": order.account_id,
                "metadata": metadata,
                "success_url": order.success_url,
                "cancel_url": order.cancel_url,
                "line_items": [
                    {
                        "quantity": 1,
                        "price_data": {
                            "currency": settings.currency.lower(),
                            "unit_amount": order.credits * settings.credit_price,
                            "product_data": {"name": f"{order.credits} credits"},
                        },
                    }
                ],
            }
        )
    except stripe.InvalidRequestError as error:
        raise Invalid("checkout_refused", f"Stripe refused this checkout: {error.user_message}") from error
    except stripe.StripeError as error:
        raise Unavailable("payments_unavailable", f"Stripe cannot be used ({type(error).__name__}).") from error
    return session.id, session.url or ""
