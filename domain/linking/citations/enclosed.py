"""Numbered citations in brackets or parentheses, told from intervals, enumerations and equation numbers."""

import re
from collections.abc import Iterator, Sequence

from attestary.domain.linking.citations.numbers import LOCATOR, NUMBER_LIST, Group
from attestary.domain.linking.paragraphs import ITALIC, OBJECT, SUBSCRIPT, SUPERSCRIPT
from attestary.domain.linking.passages import Passage

_INTRODUCTION = (
    r"(?i:(?:e\.? ?g\.?|i\.e\.|cf\.?|see|also|but|for (?:example|instance|details|(?:a )?reviews?)|reviewed (?:in|by)"
    r"|(?:adapted |modified |data )?from|as in|sensu|[^][();]{1,40} et al\.?)[,:]? {0,2}){0,4}"
)
_AFTERWORD = (
    r"(?:,? (?:and|with) (?:the )?ref\w{0,8}\.? (?:cited )?(?:there|with)in"
    r"|,? for [a-z ]{4,30}|,? (?:and|among) others|,)"
)
_PAGES = rf"{LOCATOR}(?:, ?\d{{1,4}}(?:-\d{{1,4}})?){{0,9}}|\({LOCATOR}\)|: ?\d{{1,4}}(?:-\d{{1,4}})?(?=\])"
_CITATION = rf" {{0,2}}{_INTRODUCTION}(?P<numbers>{NUMBER_LIST})(?P<pages>{_PAGES})?{_AFTERWORD}? {{0,2}}"
_ASIDE = r"(?:, (?:and )?(?:see|but|fig|table|suppl|SI |[A-Z][a-z]{2})|; [^\W\d])[^][()]{0,400}"
# "(AMOC, 12)" and "(n = 3; 12)" cite, but "(SD, 12)" and "(Fig. 2a, 3)" do not.
_PREAMBLE = r"(?:[^\W\d][^][();]{0,60}; ?|(?!Fig|Tab|Eq|S[DE]|IQR|CI|Range|Mean|Median)[A-Z][^][();=]{1,60}[^\W\d], )"
_BRACKETED = re.compile(rf"\[{_PREAMBLE}?{_CITATION}(?:{_ASIDE})?\]")
_PARENTHESISED = re.compile(rf"\({_PREAMBLE}?{_CITATION}(?:{_ASIDE})?\)")
_NAMED = re.compile(rf"[Rr](?<!\w.)ef(?:erences? |s?\. ?|s )(?P<numbers>{NUMBER_LIST})(?! ?%|[-/]?\w)")

_LABEL = re.compile(r"\b(?:(?i:eq[nu]?s?|fig(?:ure)?s?|equations)|Equation|Formulas?|Tables?|[Ss]tep)\.? ?$")
_INTERVAL = re.compile(
    r"(?:[∈∊=×±<>≤≥]|\b(?:intervals?|(?:the|in) range|CI|IQR|between|within)(?: of| is| was|:)?"
    r"|\b(?:the|aged|(?:range|scale) of|rang(?:es?|ed|ing) (?:in|over|from)|(?:lies?|lying|falls?|bounded) in"
    r"|(?:defined|continuous|uniform|uniformly) (?:on|over)"
    r"|(?:(?:re)?scaled|normali[sz]ed|clipped|clamped) (?:in)?to)) ?$"
)
_SYMBOL = re.compile(r"(?:^|[\s(=+*/,])(?:[^\W\d]|\w{1,20}_\w{1,20})$")
_STATISTIC = re.compile(r"(?i)median|mean|average|IQR|quartile")  # Its spread follows it: "12 [10-15]".
_VALUE = re.compile(r"(?<![\w.-])(\d{1,9}(?:\.\d{1,9})?) ?(?:%|years?|days?|months?)? ?$")
_CLAUSE_START = re.compile(
    r"(?:^|[:;]|(?<!\d\)),|(?<!\bal)(?<![A-Z])(?<!\bsp)(?<!\bspp)(?<!etc)\."
    r"|(?<!\d\) )\b(?:and|or|then|namely))\s*$"
)
_JOINER = re.compile(r" ?(?:,|-|,? ?and|,? ?or|to) ?")


def in_brackets(passages: Sequence[Passage]) -> list[Group]:
    return [group for passage in passages if "[" in passage.text for group in _groups(passage, _BRACKETED)]


def in_parentheses(passages: Sequence[Passage]) -> list[Group]:
    groups = [
        group
        for passage in passages
        if "(" in passage.text
        for group in _without_enumerations(list(_groups(passage, _PARENTHESISED)))
        if not _is_tabulated(group)
    ]
    # Where the house style sets citations in italics, upright numbers are something else.
    italic = [group for group in groups if group.passage.has(ITALIC, group.start)]
    return italic if len(italic) > max(10, 0.75 * len(groups)) else groups


def after_the_word_reference(passages: Sequence[Passage]) -> list[Group]:
    """Every numbered style writes "ref. 12" or "references 3 and 4" within a sentence."""
    return [
        Group(passage, *found.span("numbers")) for passage in passages for found in _NAMED.finditer(passage.baseline)
    ]


def all_enclosed(passages: Sequence[Passage]) -> list[Group]:
    """Every enclosed list of numbers, whatever else it looks like."""
    return [
        Group(passage, *found.span("numbers"), found.end("pages"), found.span())
        for passage in passages
        for opener, pattern in (("[", _BRACKETED), ("(", _PARENTHESISED))
        if opener in passage.text
        for found in pattern.finditer(passage.text)
    ]


def _groups(passage: Passage, pattern: re.Pattern[str]) -> Iterator[Group]:
    labelled_until = -1  # "Eqs. (1) and (2)": a label covers the whole series.
    for found in pattern.finditer(passage.text):
        start, end = found.span()
        if (_LABEL.search(passage.before(start, 14)) and found[0][0] == "(") or (
            labelled_until >= 0 and _JOINER.fullmatch(passage.text, labelled_until, start)
        ):
            labelled_until = end
            continue
        group = Group(passage, *found.span("numbers"), found.end("pages"), (start, end))
        if not _is_notation(passage, start, end) and not _is_interval(group, passage.before(start, 24)):
            yield group


def _is_notation(passage: Passage, start: int, end: int) -> bool:
    """x[1], F[1,12] = 8, [2,3]pyridine, the number of an equation, the issue in 12(3)."""
    before, after = passage.before(start, 44), passage.text[end : end + 3]
    if before[-1:].isalnum() and after.lstrip().startswith(("=", "<", ">")):
        return True
    if passage.has(SUPERSCRIPT, start):
        return False
    if before.endswith("-") and after.startswith("-"):
        return True
    if passage.text[start] == "(":
        is_equation_number = not after.strip() and before.rstrip(" ,.").endswith((OBJECT, "\t"))
        return is_equation_number or (before[-1:].isascii() and before[-1:].isalnum() and _is_glued(passage, start))
    is_locant = bool(re.match(r"-?[a-z]{2}", after)) and (before[-1:].isalpha() or before[-1:] == "-")
    return is_locant or bool(before[-1:].isascii() and before[-1:].islower() and _SYMBOL.search(before))


def _is_glued(passage: Passage, start: int) -> bool:
    """A missing space after a whole word is a slip; after a symbol or a figure it is notation."""
    return not re.search(r"[a-z]{4}$", passage.before(start, 4)) and not passage.has(SUBSCRIPT, start - 1)


def _is_interval(group: Group, before: str) -> bool:
    numbers = group.numbers
    if len(numbers) != 2:
        return before.rstrip().endswith(("=", "∈"))
    passage, value = group.passage, _VALUE.search(before)
    is_statistic = passage.source.container == "table" or bool(_STATISTIC.search(passage.before(group.start, 120)))
    is_spread = is_statistic and value is not None and numbers[0] <= float(value[1]) <= numbers[1]
    return is_spread or bool(_INTERVAL.search(before))


def _without_enumerations(groups: list[Group]) -> list[Group]:
    """A citation closes its clause, and an item opens one: "We show (1) this, and (2) that"."""
    kept: list[Group] = []
    last_item = 0
    for group in groups:
        passage, numbers = group.passage, group.numbers
        start, end = group.enclosure or (0, 0)
        leads_on = len(numbers) == 1 and end - start < 5 and re.match(r" ?[\w\ufffc]", passage.text[end : end + 2])
        closes_sentence = re.search(r"\w[.,]$", passage.before(start, 2))  # With no space: "as shown.(3) Next".
        if closes_sentence or not (leads_on and _CLAUSE_START.search(passage.before(start, 12))):
            kept.append(group)
            continue
        if numbers == [2] and last_item != 1:
            kept[-8:] = [earlier for earlier in kept[-8:] if not _is_first_item(earlier)]
        last_item = numbers[0]
    return kept


def _is_first_item(group: Group) -> bool:
    return group.numbers == [1] and bool(re.match(r"\) \w", group.passage.text[group.end : group.end + 3]))


def _is_tabulated(group: Group) -> bool:
    """In a cell, "12 (34)" is a count with its percentage."""
    passage = group.passage
    return (
        passage.source.container == "table"
        and bool(_VALUE.search(passage.before(group.start - 1, 24)))
        and not (re.search(r"[^\W\d][ ,.]{1,3}(?:19|20)\d\d ?$", passage.before(group.start - 1)))
    )
