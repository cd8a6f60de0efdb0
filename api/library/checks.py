from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import LIBRARY
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_reader
from attestary.domain.library.checking import Claim, Violation, claims_in, violations_in
from attestary.domain.library.rules import Rules
from attestary.domain.log.read_model import Reader
from attestary.projections.library.rules import rules_in_force

route = Routes(LIBRARY, "Guardrails and facts")


class TextToCheck(Struct):
    text: Annotated[str, Meta(min_length=1, max_length=50_000)]


class TextInTradition(TextToCheck):
    tradition: str = ""


class GuardrailReport(Struct):
    passed: bool
    rules_checked: int
    violations: list[Violation]


class FactReport(Struct):
    passed: bool
    facts_checked: int
    claims: list[Claim]


@route("GET /api/library/rules", allow=account_reader)
def get_library_rules(reader: Reader) -> Rules:
    return rules_in_force(reader)


@route("POST /api/library/check-guardrails", allow=account_reader)
def check_guardrails(call: Call, body: TextInTradition) -> GuardrailReport:
    """It passes unless it breaks a rule whose severity is `error`."""
    rules = [
        one for one in call.read(rules_in_force).guardrails if one.tradition.lower() in ("", body.tradition.lower())
    ]
    found = violations_in(body.text, rules)
    return GuardrailReport(all(one.severity != "error" for one in found), len(rules), found)


@route("POST /api/library/check-facts", allow=account_reader)
def check_facts(call: Call, body: TextToCheck) -> FactReport:
    """It passes unless a figure contradicts a fact. A claim that no fact covers is `unverified`."""
    facts = call.read(rules_in_force).facts
    claims = claims_in(body.text, facts)
    return FactReport(all(claim.verdict != "contradicted" for claim in claims), len(facts), claims)
