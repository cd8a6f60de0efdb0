from functools import partial

from attestary.api.area import Area
from attestary.api.billing import checkout, credits, webhook
from attestary.api.services import Services
from attestary.commands.billing.reservations import release_abandoned
from attestary.infra.background import PeriodicTask
from attestary.projections.billing.credits import balances, ledger, reservations
from attestary.projections.billing.payments import payments, subscriptions


def _tasks(services: Services) -> list[PeriodicTask]:
    return [PeriodicTask("reservations", 2, partial(release_abandoned, services.store, services.leases))]


AREA = Area(
    routes=[credits.route, checkout.route, webhook.route],
    read_models=[balances, ledger, reservations, payments, subscriptions],
    tasks=_tasks,
)
