"""References to clauses by their numbers, which go stale when a clause is added or taken out."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from attestary.domain.negotiation.text import Field, Line, Text


class _Result(NamedTuple):
    field: Field
    text: str
    line: str


def known_forms(view: Text, bookmarked: Mapping[str, Line]) -> dict[str, int]:
    """For each reference that shows its clause's number, in which of the ways. Only those are ever refreshed."""
    return {
        _key(field, result): forms.index(result)
        for field, result, target in _references(view, bookmarked)
        if target and result in (forms := _forms(target))
    }


def stale_references(
    view: Text, bookmarked: Mapping[str, Line], forms: Mapping[str, int]
) -> Iterator[tuple[Field, str, str | None]]:
    """Each with what it says and what it should say, which is None if its clause is gone or has no number."""
    for field, result, target in _references(view, bookmarked):
        if (form := forms.get(_key(field, result))) is not None:
            fresh = _forms(target)[form] if target and target.number else None
            if fresh != result:
                yield field, result, fresh


def results_as_in(view: Text, model: Text) -> Iterator[tuple[Field, str]]:
    """The fields that another program has worked out anew, each with the result that it has in the model."""
    ours, theirs = _results_by_target(model), _results_by_target(view)
    for target, fields in theirs.items():
        known = ours.get(target, [])
        by_code, known_lines = {one.field.code: one.text for one in known}, {one.line for one in known}
        for place, (field, result, line) in enumerate(fields):
            wanted = known[place].text if len(known) == len(fields) else by_code.get(field.code, result)
            # In a table of contents, LibreOffice only moves the start of the page's field to before the title.
            if wanted != result and line not in known_lines:
                yield field, wanted


def is_in_contents(line: Line) -> bool:
    return any(field.code.lower().startswith("pageref _toc") for field in line.fields)


def target_of(field: Field) -> tuple[str, ...]:
    """Programs rewrite a field's switches, but keep its kind and what it points at."""
    return tuple(word for word in field.code.lower().split()[:2] if not word.startswith("\\"))


def _results_by_target(view: Text) -> dict[tuple[str, ...], list[_Result]]:
    found = defaultdict(list)
    for line in view.lines:
        for field in line.fields:
            found[target_of(field)].append(_Result(field, line.text[field.start : field.end], line.text))
    return found


def _references(view: Text, bookmarked: Mapping[str, Line]) -> Iterator[tuple[Field, str, Line | None]]:
    for line in view.lines:
        for field in line.fields:
            kind, name, *switches = [*field.code.lower().split(), ""]
            if kind == "ref" and {"\\r", "\\w", "\\n"} & set(switches):
                yield field, line.text[field.start : field.end].strip("\u200e\u200f"), bookmarked.get(name)


def _key(field: Field, result: str) -> str:
    return f"{field.code.lower().split()[1]} {result}"


def _forms(clause: Line) -> list[str]:
    """Its own number, then with one, two and more of the numbers above it: (a), 2.1(a). Each also as digits alone."""
    numbers = [number.strip().rstrip(".") for number in (clause.number, *clause.numbers_above)]
    forms = ["".join(reversed(numbers[:count])) for count in range(1, 10)]
    return forms + ["".join(sign for sign in form if not sign.isalpha()).strip() for form in forms]
