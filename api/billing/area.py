from attestary.api.area import Area, Chore
from attestary.api.billing import credits
from attestary.api.billing.reservations import RENEWAL_SECONDS, release_abandoned
from attestary.projections.billing.credits import balances, ledger, reservations

AREA = Area(
    routes=[credits.route],
    read_models=[balances, ledger, reservations],
    chores=[Chore(RENEWAL_SECONDS, release_abandoned)],
)
