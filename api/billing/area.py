from attestary.api.area import Area, Chore
from attestary.api.billing import checkout, credits, webhook
from attestary.api.billing.reservations import release_abandoned
from attestary.api.leases import RENEWAL_SECONDS
from attestary.projections.billing.credits import balances, ledger, reservations
from attestary.projections.billing.payments import payments, subscriptions

AREA = Area(
    routes=[credits.route, checkout.route, webhook.route],
    read_models=[balances, ledger, reservations, payments, subscriptions],
    chores=[Chore(RENEWAL_SECONDS, release_abandoned)],
)
