"""Holds credits while a slow, paid call runs. Its process holds a lease; a lapsed lease frees the credits."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import NamedTuple

from attestary.commands.billing.charges import payer_of
from attestary.commands.context import Context
from attestary.commands.ports.leases import Leases
from attestary.commands.ports.store import Store
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.billing.wallet import Wallet
from attestary.domain.errors import Unavailable
from attestary.domain.ids import new_id
from attestary.projections.billing.credits import open_reservations


class Reservation(NamedTuple):
    id: str
    payer_id: str
    price: int
    reason: str


def reserve(work: Work, reservation_id: str, price: int, reason: str) -> Reservation:
    payer_id = payer_of(work)
    work.load(Wallet, payer_id).reserve(reservation_id, price, reason)
    return Reservation(id=reservation_id, payer_id=payer_id, price=price, reason=reason)


def settle(work: Work, reservation: Reservation, price: int) -> int:
    """Charge what the work came to, in the change that records it. Gives the new balance."""
    wallet = work.load(Wallet, reservation.payer_id)
    wallet.release(reservation.id)
    wallet.spend(price, reservation.reason)
    return wallet.balance


def release(work: Work, payer_id: str, reservation_id: str) -> None:
    work.load(Wallet, payer_id).release(reservation_id)


@contextmanager
def reserved(context: Context, *, price: int, reason: str, leases: Leases) -> Iterator[Reservation]:
    """The block ends in a change that settles the reservation. If it fails, nothing is charged."""
    store, reservation_id = context.store, new_id()
    with leases.hold(reservation_id):
        reservation = store.change(context.caller, lambda work: reserve(work, reservation_id, price, reason))
        try:
            yield reservation
        except Exception:
            with suppress(Unavailable):
                store.change(SYSTEM, lambda work: release(work, reservation.payer_id, reservation_id))
            raise


def release_abandoned(store: Store, leases: Leases) -> None:
    for row in open_reservations(store.reader):
        if not leases.is_held(row.id):
            store.change(SYSTEM, partial(release, payer_id=row.payer_id, reservation_id=row.id))
