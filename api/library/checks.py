from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.http.contracts import LIBRARY
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_reader
from attestary.domain.library.rules import Rules
from attestary.domain.log.read_model import Reader
from attestary.projections.library.rules import (
    FactReport,
    GuardrailReport,
    check_against_facts,
    check_against_guardrails,
    rules_in_force,
)

route = Routes(LIBRARY, "Guardrails and facts")


class TextToCheck(Struct):
    text: Annotated[str, Meta(min_length=1, max_length=50_000)]


class TextInTradition(TextToCheck):
    tradition: str = ""


@route("GET /api/library/rules", allow=account_reader)
def get_library_rules(reader: Reader) -> Rules:
    """The rules that articles are checked by."""
    return rules_in_force(reader)


@route("POST /api/library/check-guardrails", allow=account_reader)
def check_guardrails(reader: Reader, body: TextInTradition) -> GuardrailReport:
    """It passes unless it breaks a rule whose severity is `error`."""
    return check_against_guardrails(reader, body.text, tradition=body.tradition)


@route("POST /api/library/check-facts", allow=account_reader)
def check_facts(reader: Reader, body: TextToCheck) -> FactReport:
    """It passes unless a figure contradicts a fact. A claim that no fact covers is `unverified`."""
    return check_against_facts(reader, body.text)
