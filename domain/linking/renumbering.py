"""A list put in order, as tracked changes: by first mention if it is cited by number, and else by the alphabet."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from attestary.domain.linking.analysis import Analysis
from attestary.domain.linking.bibliography.alphabet import longest_rising, misplaced, sections_of, sort_key
from attestary.domain.linking.bibliography.entries import Entry
from attestary.domain.linking.checks.order import is_alphabetical
from attestary.domain.linking.citations.numbers import RANGE
from attestary.domain.linking.edits import Reordering, Retyped
from attestary.domain.linking.graph import Finding
from attestary.domain.linking.mentions import Mention
from attestary.domain.linking.paragraphs import LINKED, LOCKED, MERE_LINK, Paragraph, Place, has_mark, text_at
from attestary.domain.linking.passages import fold

_COMMA = re.compile(r"[])]? ?[,;] ?[\[(]?")
_NUMBER = re.compile(r"[0-9]+")
_NAME_AND_YEAR = re.compile(r"[^\W\d],? (?:19|20)\d\d[a-z]?\)")


class Renumbering(NamedTuple):
    finding: Finding
    retyped: Sequence[Retyped] = ()
    reorderings: Sequence[Reordering] = ()

    @property
    def moved(self) -> set[int]:
        """The paragraphs."""
        return {paragraph for one in self.reorderings for paragraph in one.moved}


class _Number(NamedTuple):
    place: Place
    value: int


def renumber(analysis: Analysis, obstacle_in: Callable[[int], str | None]) -> Renumbering:
    paragraphs, lists = analysis.paragraphs, analysis.bibliography.lists
    citations = [mention for mention in analysis.mentions if mention.kind == "cite"]
    retyped: list[Retyped] = []
    if analysis.graph.style == "author-year":
        sections = [one for entries in lists for one in sections_of(entries, paragraphs) if misplaced(one)]
        orders = [sorted(section, key=sort_key) for section in sections]
        objection = (
            "The list has numbers or keys."
            if any(one.item.number or one.item.key for one in analysis.entries)
            else None
        )
    elif not (objection := _why_numbers_must_stay(analysis, citations)):
        orders = [_by_first_mention(lists[0], citations)]
        numbers = {entry.item.number or 0: new for new, entry in enumerate(orders[0], 1)}
        retyped = [*_retyped_citations(citations, numbers, paragraphs), *_retyped_labels(orders[0], paragraphs)]
    if objection:
        return _refused(objection)
    reorderings = [one for one in map(_reordering, orders) if one.moved]
    moved = {paragraph for one in reorderings for paragraph in one.moved}
    sharing = Counter(entry.place.paragraph for entry in analysis.entries)
    for entry in analysis.entries if moved else ():
        at = entry.place.paragraph
        if entry.item.continued or sharing[at] > 1 or paragraphs[at].container != "body":
            return _refused(f"{entry.label} is not one paragraph of its own.")
        if len(_NAME_AND_YEAR.findall(entry.text)) > 1:
            return _refused(f"“{entry.text[:40]}…” cites other works, so it may be prose that follows the list.")
        if at in moved and (obstacle := obstacle_in(at)) not in (None, MERE_LINK):
            return _refused(f"Moving {entry.label} would destroy {obstacle}.")
        if at in moved and not re.match(r"\W{0,2}[^\W\d]", entry.text):
            return _refused(f"{entry.label} takes its authors from the entry above it.")
    if not (moved or retyped):
        return Renumbering(Finding("not_renumbered", "The list is in order already."))
    text = (
        f"As tracked changes, {len(moved)} of the references moved and {len(retyped)} numbers were retyped. "
        "Accept them, and link the file again to link what they touch."
    )
    return Renumbering(Finding("renumbered", text), retyped, reorderings)


def _refused(reason: str) -> Renumbering:
    return Renumbering(Finding("not_renumbered", f"Nothing was renumbered or moved. {reason}"))


def _why_numbers_must_stay(analysis: Analysis, citations: Sequence[Mention]) -> str | None:
    paragraphs, entries = analysis.paragraphs, analysis.entries
    if not citations or len(analysis.bibliography.lists) != 1:
        return "It takes citations and exactly one list."
    if [entry.item.number for entry in entries] != list(range(1, len(entries) + 1)):
        return "The list is not numbered 1, 2, 3 and so on."
    if is_alphabetical(entries):
        return "The list is numbered in alphabetical order, as some styles ask."
    if any(paragraphs[one.place.paragraph].container == "note" for one in citations):
        return "Some citations are in notes, whose place in the order is the editor's to choose."
    if any(one.citations for one in paragraphs):
        return "A reference manager wrote the citations. Refresh them there."
    if any(has_mark(paragraphs, one.place, LINKED | LOCKED) for one in citations):
        return "Some citations are links or fields. Renumber a manuscript before it is linked."
    if unsure := next((one for one in citations if one.verdict.status != "ready"), None):
        return f"First settle “{text_at(paragraphs, unsure.place)}”: {unsure.verdict.reason}"
    if any(fault.code == "citation_style_not_understood" for fault in analysis.faults):
        return "Too few citations were recognised."
    return None


def _by_first_mention(entries: Sequence[Entry], citations: Sequence[Mention]) -> list[Entry]:
    """What is never cited comes last."""
    by_id = {entry.id: entry for entry in entries}
    mentioned = (target for one in citations for target in (*one.implied, one.verdict.candidates[0]))
    return [by_id[target] for target in dict.fromkeys([*mentioned, *by_id])]


def _reordering(entries: Sequence[Entry]) -> Reordering:
    paragraphs = [entry.place.paragraph for entry in entries]
    staying = longest_rising(paragraphs)
    return Reordering(tuple(paragraphs), frozenset(one for at, one in enumerate(paragraphs) if at not in staying))


def _retyped_labels(entries: Sequence[Entry], paragraphs: Sequence[Paragraph]) -> Iterator[Retyped]:
    """Word counts an automatic list itself."""
    for new, entry in enumerate(entries, 1):
        at, start, _ = entry.place
        if new != entry.item.number and (typed := _NUMBER.search(fold(paragraphs[at].text), 0, start)):
            yield Retyped(Place(at, *typed.span()), str(new))


def _retyped_citations(
    citations: Sequence[Mention], new_numbers: Mapping[int, int], paragraphs: Sequence[Paragraph]
) -> Iterator[Retyped]:
    rows = list(_rows(citations, paragraphs))
    gaps = [_gap(one, other, paragraphs) for row in rows for one, other in pairwise(row)]
    commas, dashes = ([gap for gap in gaps if pattern.fullmatch(fold(gap))] for pattern in (_COMMA, RANGE))
    for row in rows:
        old = {number.value for number in row}
        for one, other in pairwise(row):
            old.update(range(one.value, other.value) if RANGE.fullmatch(fold(_gap(one, other, paragraphs))) else ())
        if (new := {new_numbers[number] for number in old}) != old:
            place = Place(row[0].place.paragraph, row[0].place.start, row[-1].place.end)
            # A row such as "1], [2" must go on closing and opening its brackets.
            has_brackets = bool(re.search(r"[])]", text_at(paragraphs, place)))
            comma, dash = ([gap for gap in found if (gap[0] in "])") == has_brackets] for found in (commas, dashes))
            text = _written(
                sorted(new), comma[0] if comma else re.sub("[-–]+", ", ", (dash or ["-"])[0]), dash[0] if dash else None
            )
            yield Retyped(place, _as_printed(text, text_at(paragraphs, place)))


def _rows(citations: Sequence[Mention], paragraphs: Sequence[Paragraph]) -> Iterator[list[_Number]]:
    """Numbers with only commas and dashes between them."""
    row: list[_Number] = []
    for citation in citations:
        at, start, _ = citation.place
        if not (digits := _NUMBER.search(fold(text_at(paragraphs, citation.place)))):
            continue  # Such as "ibid."
        number = _Number(Place(at, start + digits.start(), start + digits.end()), int(digits[0]))
        gap = fold(_gap(row[-1], number, paragraphs)) if row and row[-1].place.paragraph == at else "none"
        if row and not (_COMMA.fullmatch(gap) or RANGE.fullmatch(gap)):
            yield row
            row = []
        row.append(number)
    yield row


def _gap(one: _Number, other: _Number, paragraphs: Sequence[Paragraph]) -> str:
    return paragraphs[one.place.paragraph].text[one.place.end : other.place.start]


def _written(numbers: Sequence[int], comma: str, dash: str | None) -> str:
    """Three or more in a row make a range, if the manuscript has any."""
    parts = []
    for _, consecutive in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        run = [str(number) for _, number in consecutive]
        parts += [f"{run[0]}{dash}{run[-1]}"] if dash and len(run) > 2 else run
    return comma.join(parts)


def _as_printed(text: str, old: str) -> str:
    """Digits that were typed as raised characters stay so."""
    raised = "⁰¹²³⁴⁵⁶⁷⁸⁹"
    return text.translate(str.maketrans("0123456789", raised)) if old[0] in raised else text
