from attestary.api.http.contracts import CASES
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.domain.cases.visas import VISAS, Visa
from attestary.domain.errors import NotFound

route = Routes(CASES, "Cases")


@route("GET /api/visa-types", allow=account_holder)
def list_visa_types() -> list[Visa]:
    """The visa types, each with its criteria."""
    return list(VISAS.values())


@route("GET /api/visa-types/{visaId}", allow=account_holder)
def get_visa_type(visa_id: str) -> Visa:
    """One visa type, with its criteria."""
    if visa_id not in VISAS:
        raise NotFound("visa_not_found", f"The visa types are {', '.join(VISAS)}.")
    return VISAS[visa_id]
