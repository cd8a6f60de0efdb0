from typing import NamedTuple, Protocol

from msgspec import Struct

from attestary.domain.billing.notices import Notice


class Purchase(NamedTuple):
    account_id: str
    credits: int
    success_url: str
    cancel_url: str


class Checkout(Struct):
    id: str
    url: str  # The page on which to pay.
    credits: int
    amount: int
    currency: str


class Payments(Protocol):
    def open_checkout(self, purchase: Purchase) -> Checkout: ...

    def read_notices(self, body: bytes, signature: str | None) -> list[Notice]:
        """What a webhook's body reports. Raises `Malformed` unless the provider signed it."""
