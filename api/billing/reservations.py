"""Holds credits while a slow, paid call runs. Its process keeps a lease alive; a lapsed lease frees the credits."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial

from attestary.api.http.call import Call
from attestary.api.leases import is_held, leased
from attestary.api.services import Services
from attestary.commands.billing.reservations import Reservation, release, reserve
from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.errors import Unavailable
from attestary.domain.ids import new_id
from attestary.projections.billing.credits import reservations


@contextmanager
def reserved(call: Call, credits: int, reason: str) -> Iterator[Reservation]:
    """The block ends in a change that settles the reservation. If it fails, nothing is charged."""
    services, reservation_id, price = call.services, new_id(), call.services.settings.price(credits)
    with leased(services, reservation_id):
        reservation = services.store.change(call.caller, lambda work: reserve(work, reservation_id, price, reason))
        try:
            yield reservation
        except Exception:
            with suppress(Unavailable):
                services.store.change(SYSTEM, lambda work: release(work, reservation.payer_id, reservation_id))
            raise


def release_abandoned(services: Services) -> None:
    for row in services.store.read(lambda reader: reader.find(reservations, {})):
        if not is_held(services, row.id):
            services.store.change(SYSTEM, partial(release, payer_id=row.payer_id, reservation_id=row.id))
