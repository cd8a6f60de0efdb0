"""A search's syntax as SQL that selects the numbers of the entries that meet it."""

from attestary.domain.library.indexed_text import FIELDS, spaced
from attestary.domain.library.syntax import AllOf, AnyOf, Condition, Facet, Phrase
from attestary.infra.library.engines import Engine, Selection
from attestary.infra.library.index import facet


def selection_of(engine: Engine, condition: Condition) -> Selection:
    """Each part is a named step, because SQLite's parser follows only a few levels of subqueries."""
    steps: list[Selection] = []

    def step(selection: Selection) -> str:
        steps.append(selection)
        return f"SELECT number FROM step{len(steps)}"

    def select(part: Condition) -> str:
        match part:
            case Facet(kind, values):
                return step(engine.holding([[facet(kind, value) for value in values]]))
            case Phrase():
                return step(_with_phrase(engine, part))
            case AnyOf(parts):
                return step(Selection(" UNION ".join(map(select, parts)), []))
            case AllOf(parts, without):
                kept = " INTERSECT ".join(map(select, parts)) or "SELECT number FROM library_entries"
                return step(Selection(" EXCEPT ".join([kept, *map(select, without)]), []))

    last = select(condition)
    named = ", ".join(f"step{number} AS ({one.query})" for number, one in enumerate(steps, 1))
    return Selection(f"WITH {named} {last}", [value for one in steps for value in one.values])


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
