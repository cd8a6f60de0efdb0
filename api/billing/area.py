from attestary.api.area import Area
from attestary.api.billing import credits
from attestary.projections.billing.credits import balances, ledger

AREA = Area(routes=[credits.route], read_models=[balances, ledger])
