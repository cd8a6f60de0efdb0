from msgspec import Struct

from attestary.domain.library.checking import Claim, Violation, claims_in, violations_in
from attestary.domain.library.rules import Guardrail, Rulebook, Rules, RulesLoaded
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.domain.log.read_model import Reader, Rows, read_model


class GuardrailReport(Struct):
    passed: bool
    rules_checked: int
    violations: list[Violation]


class FactReport(Struct):
    passed: bool
    facts_checked: int
    claims: list[Claim]


@read_model(Rules)
def library_rules(rows: Rows[Rules], event: RulesLoaded) -> None:
    rows.put(event.rules)


def rules_in_force(reader: Reader) -> Rules:
    return reader.get(library_rules, Rulebook.stream(SYSTEM_TRAIL)) or Rules()


def guardrails_for(reader: Reader, *, tradition: str) -> list[Guardrail]:
    """Those that hold everywhere, and those of this tradition."""
    return [rule for rule in rules_in_force(reader).guardrails if rule.tradition.lower() in ("", tradition.lower())]


def check_against_guardrails(reader: Reader, text: str, *, tradition: str) -> GuardrailReport:
    """It passes unless it breaks a rule whose severity is `error`."""
    rules = guardrails_for(reader, tradition=tradition)
    found = violations_in(text, rules)
    return GuardrailReport(all(one.severity != "error" for one in found), len(rules), found)


def check_against_facts(reader: Reader, text: str) -> FactReport:
    """It passes unless a figure contradicts a fact."""
    facts = rules_in_force(reader).facts
    claims = claims_in(text, facts)
    return FactReport(all(claim.verdict != "contradicted" for claim in claims), len(facts), claims)
