"""A search's syntax as SQL that selects the numbers of the entries that meet it."""

from collections.abc import Sequence

from attestary.domain.library.indexed_text import FIELDS, spaced
from attestary.domain.library.syntax import AllOf, AnyOf, Condition, Facet, Phrase
from attestary.infra.library.engines import Engine, Selection
from attestary.infra.library.index import facet

_EVERY_ENTRY = Selection("SELECT number FROM library_entries", [])


def selection_of(engine: Engine, condition: Condition) -> Selection:
    match condition:
        case Facet(kind, values):
            return engine.holding([[facet(kind, value) for value in values]])
        case AnyOf(parts):
            return _joined("UNION", [selection_of(engine, part) for part in parts])
        case AllOf(parts, without):
            kept = _joined("INTERSECT", [selection_of(engine, part) for part in parts] or [_EVERY_ENTRY])
            return _joined("EXCEPT", [kept, *(selection_of(engine, part) for part in without)])
        case Phrase():
            return _with_phrase(engine, condition)


def _with_phrase(engine: Engine, phrase: Phrase) -> Selection:
    """The engine knows which entries have the terms, and not where."""
    *first, last = phrase.terms
    holding = engine.holding([[term] for term in (*first, last + "*" * phrase.is_open)])
    if not (first or phrase.field):
        return holding
    pattern = f"%{spaced(phrase.terms).rstrip() if phrase.is_open else spaced(phrase.terms)}%"
    if fields := phrase.field.split():
        pattern = f"%|{fields[0]} {pattern}|{FIELDS[FIELDS.index(fields[-1]) + 1]} %"
    query = f"SELECT number FROM library_entries WHERE number IN ({holding.query}) AND terms LIKE ?"
    return Selection(query, [*holding.values, pattern])


def _joined(operator: str, parts: Sequence[Selection]) -> Selection:
    if len(parts) == 1:
        return parts[0]
    query = f" {operator} ".join(part.query for part in parts)
    return Selection(f"SELECT number FROM ({query}) AS part", [value for part in parts for value in part.values])
