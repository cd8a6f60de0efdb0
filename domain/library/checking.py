"""Holds a text against the operator's guardrails and facts."""

import re
from collections.abc import Sequence
from typing import Literal

from msgspec import Struct

from attestary.domain.library.figures import Figure, figures_in
from attestary.domain.library.passages import sentences_of
from attestary.domain.library.rules import Fact, Guardrail
from attestary.domain.library.terms import terms_of

LEAST_SHARED_SUBJECT = 0.6


class Violation(Struct):
    rule: str
    severity: str
    message: str
    prefer: str
    text: str
    start: int
    end: int


class Claim(Struct):
    text: str
    verdict: Literal["supported", "contradicted", "unverified"]
    fact: Fact | None = None


def violations_in(text: str, guardrails: Sequence[Guardrail]) -> list[Violation]:
    found = [
        Violation(rule.id, rule.severity, rule.message, rule.prefer, match[0], *match.span())
        for rule in guardrails
        for match in re.finditer("|".join(map(_pattern, rule.phrases)), text, re.IGNORECASE)
    ]
    return sorted(found, key=lambda violation: violation.start)


def claims_in(text: str, facts: Sequence[Fact]) -> list[Claim]:
    """A claim is a sentence with a figure. It is held against the fact whose subject it shares most."""
    subjects = [(fact, _subject(" ".join(fact.keywords) or fact.statement)) for fact in facts]
    claims = []
    for sentence in sentences_of(text):
        if figures := figures_in(sentence):
            own = _subject(sentence)
            near = [
                (len(own & subject), fact)
                for fact, subject in subjects
                if subject and len(own & subject) >= len(subject) * (1 if fact.keywords else LEAST_SHARED_SUBJECT)
            ]
            fact = max(near, key=lambda pair: pair[0])[1] if near else None
            claims.append(_judged(sentence, figures, fact) if fact else Claim(sentence, "unverified"))
    return claims


def _judged(sentence: str, figures: list[Figure], fact: Fact) -> Claim:
    """One figure that differs is enough, even if the others agree. A figure for another year is another fact."""
    known = figures_in(fact.statement)
    units = {figure.unit for figure in known}
    compared = [figure for figure in figures if figure.unit in units]
    differing = {one.unit for one in compared if not any(one.lies_within(other, fact.tolerance) for other in known)}
    if units != {"year"} and ("year" in differing or all(figure.unit == "year" for figure in compared)):
        return Claim(sentence, "unverified", fact)
    return Claim(sentence, "contradicted" if differing else "supported" if compared else "unverified", fact)


def _subject(text: str) -> set[str]:
    return {term for term in terms_of(text) if not term.isdigit()} - {"percent"}


def _pattern(phrase: str) -> str:
    """Whole words, with any spaces or hyphens between them."""
    words = (re.sub("['’]", "['’]", re.escape(word)) for word in re.split(r"[\s-]+", phrase.strip(" -")))
    return r"(?<!\w)" + r"[\s\u2010-\u2015-]+".join(words) + r"(?!\w)"
