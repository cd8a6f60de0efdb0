from typing import NamedTuple

from attestary.commands.billing.charges import payer_of
from attestary.commands.ports.work import Work
from attestary.domain.billing.wallet import Wallet


class Reservation(NamedTuple):
    id: str
    payer_id: str
    price: int
    reason: str


def reserve(work: Work, reservation_id: str, price: int, reason: str) -> Reservation:
    payer_id = payer_of(work)
    work.load(Wallet, payer_id).reserve(reservation_id, price, reason)
    return Reservation(reservation_id, payer_id, price, reason)


def settle(work: Work, reservation: Reservation, price: int) -> int:
    """Charge what the work came to, in the change that records it. Gives the new balance."""
    wallet = work.load(Wallet, reservation.payer_id)
    wallet.release(reservation.id)
    wallet.spend(price, reservation.reason)
    return wallet.balance


def release(work: Work, payer_id: str, reservation_id: str) -> None:
    work.load(Wallet, payer_id).release(reservation_id)
