"""Holds credits while a slow, paid call runs. Its process keeps a lease alive; a lapsed lease frees the credits."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial

from attestary.api.http.call import Call
from attestary.api.services import Services
from attestary.commands.billing.reservations import Reservation, release, reserve
from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.errors import Unavailable
from attestary.domain.ids import new_id
from attestary.projections.billing.credits import reservations

RENEWAL_SECONDS = 2
LEASE_SECONDS = 8


@contextmanager
def reserved(call: Call, credits: int, reason: str) -> Iterator[Reservation]:
    """The block ends in a change that settles the reservation. If it fails, nothing is charged."""
    services, reservation_id, ended = call.services, new_id(), threading.Event()
    renew = partial(services.scratch.put, _lease(reservation_id), b"held", LEASE_SECONDS)

    def keep_alive() -> None:
        while not ended.wait(RENEWAL_SECONDS):
            with suppress(Unavailable):
                renew()

    renew()
    price = services.settings.price(credits)
    reservation = services.store.change(call.caller, lambda work: reserve(work, reservation_id, price, reason))
    threading.Thread(target=keep_alive, name="reservation", daemon=True).start()
    try:
        yield reservation
    except Exception:
        with suppress(Unavailable):
            services.store.change(SYSTEM, lambda work: release(work, reservation.payer_id, reservation_id))
        raise
    finally:
        ended.set()


def release_abandoned(services: Services) -> None:
    for row in services.store.read(lambda reader: reader.find(reservations, {})):
        if services.scratch.get(_lease(row.id)) is None:
            services.store.change(SYSTEM, partial(release, payer_id=row.payer_id, reservation_id=row.id))


def _lease(reservation_id: str) -> str:
    return f"reservation:{reservation_id}"
