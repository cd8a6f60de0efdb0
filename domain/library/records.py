"""Turns a row of any format into a record, whatever its source calls the fields."""

import re
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from attestary.domain.errors import Invalid
from attestary.domain.library import values
from attestary.domain.library.field_names import field_named
from attestary.domain.library.record import Record
from attestary.domain.linking.resolution.doi import normal_doi

_RETRACTED_TITLE = re.compile(r"RETRACTED\b|(?i:\[?retracted(?: article)?[:\]])")


class Entry(NamedTuple):
    record: Record
    is_retracted: bool = False


def read_entry(row: Iterable[tuple[str, object]], warn: Callable[[str], None] | None = None) -> Entry:
    """A value that cannot be read is left out, and `warn` is told why. With no `warn`, the row is refused."""
    given = _by_field(row)

    def read(field: str, reader: Callable[[object], Any]) -> Any:
        """The first of the field's values that can be read."""
        for value in given.get(field, ()):
            if (outcome := attempt(reader, value)) is not None:
                return outcome
        return None

    def attempt(reader: Callable[[object], Any], value: object) -> Any:
        try:
            return reader(value)
        except Invalid as fault:
            if warn is None:
                raise
            warn(f"{fault} It was left out.")
            return None

    types, link = read("type", values.types_of) or [], read("link", values.link_of) or ""
    topics = [topic for value in given.get("topics", ()) for topic in attempt(values.topics_of, value) or ()]
    record = Record(
        title=read("title", values.title_of) or "",
        abstract=read("abstract", values.abstract_of) or "",
        authors=read("authors", values.authors_of) or (),
        year=read("year", values.year_of),
        journal=read("journal", values.journal_of) or "",
        volume=read("volume", values.number_of) or "",
        issue=read("issue", values.number_of) or "",
        pages=values.pages_of(
            *(read(field, values.number_of) for field in ("pages", "first_page", "last_page", "article_number"))
        ),
        doi=read("doi", values.doi_of) or normal_doi(link) or "",
        pmid=read("pmid", values.pmid_of) or "",
        topics=tuple(dict.fromkeys(topics)),
        type=types[0][:50] if types else "",
        link=link if link.startswith("http") else "",
        is_open_access=read("is_open_access", values.open_access_of),
    )
    signs = (
        read("retracted", values.is_retracted),
        "retracted" in (*(str(status).lower() for status in given.get("status", ())), *types),
        "retracted-publication" in types,
        _RETRACTED_TITLE.match(record.title),
    )
    return Entry(record, any(signs))


def unused_names(row: Iterable[tuple[str, object]]) -> list[str]:
    """Of the values that are there, and are no part of a record."""
    return [name for name, value, field in _placed(row) if not field and not values.is_nothing(value)]


def _placed(row: Iterable[tuple[str, object]]) -> list[tuple[str, object, str]]:
    """Each name and value with its field, if it has one. Better names come first."""
    named = [(name, value, field_named(name)) for name, value in row]
    certain = {known.field for _, _, known in named if known and not known.is_doubtful}
    named.sort(key=lambda one: one[2].rank if one[2] and one[2].field != "topics" else 0)
    return [
        (name, value, known.field if known and not (known.is_doubtful and known.field in certain) else "")
        for name, value, known in named
    ]


def _by_field(row: Iterable[tuple[str, object]]) -> dict[str, list[object]]:
    given: dict[str, list[object]] = {}
    for _, value, field in _placed(row):
        if field and not values.is_nothing(value):
            given.setdefault(field, []).append(value)
    return given
