"""The terms of a record or a passage as one string, in which a phrase or a field can be looked for."""

from collections.abc import Sequence
from typing import NamedTuple

from attestary.domain.library.record import Record
from attestary.domain.library.terms import terms_of

MOST_AUTHORS = 100
COUNTED_AUTHORS = 20

# Each field starts with its name and a bar, which no term holds.
FIELDS = ("title", "abstract", "topic", "author", "journal", "end")


class IndexedText(NamedTuple):
    terms: str
    length: int  # For BM25.


def record_text(record: Record) -> IndexedText:
    """The title counts twice. The journal and a long list of authors can be found, and make it no longer."""
    title, abstract = terms_of(record.title), terms_of(record.abstract)
    topics, authors = _apart(record.topics), _apart(record.authors[:MOST_AUTHORS])
    parts = [[*title, "|", *title], abstract, topics, authors, terms_of(record.journal), []]
    counted = (
        2 * len(title) + len(abstract) + len(terms_of("\n".join([*record.topics, *record.authors[:COUNTED_AUTHORS]])))
    )
    return IndexedText(
        spaced([term for name, part in zip(FIELDS, parts, strict=True) for term in (f"|{name}", *part)]), counted
    )


def passage_text(record: Record, passage: str) -> IndexedText:
    """With its article's title, since a question often names the work as well as what it asks of it."""
    title, own = terms_of(record.title), terms_of(passage)
    return IndexedText(spaced([*title, "|", *own]), len(title) + len(own))


def own_terms(passage_terms: str) -> list[str]:
    """Of a passage, without its article's title."""
    return passage_terms.partition("|")[2].split()


def spaced(terms: Sequence[str]) -> str:
    """Each term between spaces of its own, so that `str.count` counts whole terms."""
    return f" {'  '.join(terms)} "


def _apart(items: Sequence[str]) -> list[str]:
    """No phrase runs from one item into the next."""
    return [term for item in items for term in (*terms_of(item), "|")]
