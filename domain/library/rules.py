"""The operator's editorial guardrails and checked facts."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

from attestary.domain.errors import Invalid
from attestary.domain.library.figures import figures_in
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event

Text = Annotated[str, Meta(pattern=r"\w", max_length=2000)]


class Guardrail(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    id: Text
    phrases: Annotated[tuple[Text, ...], Meta(min_length=1)]
    message: Text
    severity: Literal["error", "warning"] = "error"
    prefer: str = ""
    tradition: str = ""  # If it is set, the rule holds only for texts checked under this name.


class Fact(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    id: Text
    statement: Text
    keywords: tuple[Text, ...] = ()  # A claim that has them all is about this fact.
    tolerance: Annotated[float, Meta(ge=0)] = 0
    source: str = ""


class Rules(Struct, frozen=True, forbid_unknown_fields=True):
    guardrails: tuple[Guardrail, ...] = ()
    facts: tuple[Fact, ...] = ()


class RulesLoaded(Event):
    TOPIC = "rulebook.loaded"
    TEXT = "Loaded the library's guardrails and facts"
    rules: Rules

    def apply(self, book: "Rulebook") -> None:
        book.rules = self.rules


class Rulebook(Aggregate):
    KIND = "rulebook"

    rules: Rules = Rules()

    def replace(self, rules: Rules) -> None:
        for fact in rules.facts:
            if not figures_in(fact.statement):
                raise Invalid("invalid_fact", f"The statement of the fact {fact.id} holds no figure to check.")
        if rules != self.rules:
            self.record(RulesLoaded(rules))
