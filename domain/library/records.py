"""Turns a row of any format into a record, whatever its source calls the fields."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from attestary.domain.errors import Invalid
from attestary.domain.library.article import Record
from attestary.domain.linking.resolution.doi import normal_doi

LONGEST_ABSTRACT = 100_000
LONGEST_LINE = 2000
MOST_ITEMS = 5000

_NAMES = {
    "title": "title articletitle documenttitle papertitle primarytitle",
    "abstract": "abstract abstractnote abstracttext summary description text",
    "authors": "authors author authorfullnames creators creator",
    "year": "year publicationyear pubyear yearpublished date publicationdate pubdate published issued",
    "journal": "journal journaltitle journalbook journalname publicationtitle sourcetitle containertitle booktitle",
    "doi": "doi",
    "pmid": "pmid pubmedid",
    "topics": "topics topic mesh meshterms meshheadings keywords authorkeywords indexkeywords tags manualtags subjects",
    "type": "type itemtype documenttype publicationtype publicationtypes",
    "link": "link url",
    "is_open_access": "isopenaccess openaccess isoa",
    "retracted": "retracted isretracted",
    "status": "status",
}
_FIELDS = {name: field for field, names in _NAMES.items() for name in names.split()}
_TYPES = {"journal-article": "article", "article-journal": "article", "book-section": "chapter"}
_NOTHING = {"", "-", "–", "—", "?", "na", "n/a", "#n/a", "nan", "null", "none", "unknown", "n.d.", "\\n"}
_UNDATED = {"in press", "forthcoming", "submitted", "nd", "no date"}
_YES = {"true", "yes", "y", "t", "1", "1.0", "x", "retracted", "wahr", "vrai", "verdadero"}
_NO = {"false", "no", "n", "f", "0", "0.0", "falsch", "faux", "falso"}
_UNSEEN = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\ufeff\ud800-\udfff]")
_WHOLE_NUMBER = re.compile(r"(\d+|\d{1,3}(?:[,. '’]\d{3})+)(?:[.,]0{1,2})?", re.ASCII)
_EXPONENT = re.compile(r"([1-9])[.,]([0-9]+)[eE]\+?([0-9]{1,2})")
_YEAR = re.compile(r"(?<!\d)(1[0-9]{3}|20[0-9]{2})(?:[01]\d[0-3]\d)?(?!\d)")
_PMID_LABEL = re.compile(r"(?i)^(?:pmid:?\s*|https?://\S*pubmed\S*?/(?=\d+/?$)|')")
_RETRACTED_TITLE = re.compile(r"RETRACTED\b|(?i:\[?retracted(?: article)?[:\]])")


class Entry(NamedTuple):
    record: Record
    is_retracted: bool = False


@lru_cache(maxsize=1024)
def field_named(name: str) -> str | None:
    return _FIELDS.get(re.sub("[^a-z]", "", name.lower()))


def read_entry(row: Iterable[tuple[str, object]]) -> Entry:
    given: dict[str, object] = {}
    topics: list[str] = []
    for name, value in row:
        field = field_named(name)
        if field == "topics":
            topics += _items(value, field, r"[;|\n]")
        elif field and field not in given and not _is_nothing(value):
            given[field] = value
    types = [re.sub(r"(?<=[a-z])(?=[A-Z])|\W+", "-", one).lower() for one in _items(given.get("type"), "type", ";")]
    link = _line(given.get("link"), "link")
    record = Record(
        title=_line(given.get("title"), "title"),
        abstract=_abstract(given.get("abstract")),
        authors=tuple(_items(given.get("authors"), "authors", r"[;|\n]")),
        year=_year(given.get("year")),
        journal=_line(given.get("journal"), "journal"),
        doi=_doi(_line(given.get("doi"), "DOI")) or normal_doi(link) or "",
        pmid=_pmid(_line(given.get("pmid"), "PMID")),
        topics=tuple(dict.fromkeys(topics)),
        type=_TYPES.get(types[0], types[0])[:50] if types else "",
        link=link if re.fullmatch(r"https?://\S+", link) else "",
        is_open_access=_open_access(_line(given.get("is_open_access"), "open access")),
    )
    signs = (
        _is_retracted(_line(given.get("retracted"), "retracted")),
        "retracted" in (str(given.get("status")).lower(), *types) or "retracted-publication" in types,
        _RETRACTED_TITLE.match(record.title),
    )
    return Entry(record, any(signs))


def _is_nothing(value: object) -> bool:
    return value is None or (isinstance(value, str) and len(value) < 20 and value.strip().lower() in _NOTHING)


def _text(value: object, what: str, longest: int) -> str:
    if isinstance(value, list | Mapping):
        raise Invalid("invalid_row", f"The {what} must be text, not a list or an object.")
    text = "" if value is None else unicodedata.normalize("NFC", _UNSEEN.sub("", str(value)))
    if len(text) > longest:
        raise Invalid("invalid_row", f"The {what} is over the limit of {longest:,} characters.")
    return text


def _line(value: object, what: str) -> str:
    if isinstance(value, list) and len(value) < 2:  # Crossref wraps each title in a list.
        value = next(iter(value), None)
    return " ".join(_text(value, what, LONGEST_LINE).split())


def _abstract(value: object) -> str:
    if isinstance(value, list):
        value = "\n".join(_text(part, "abstract", LONGEST_ABSTRACT) for part in value)
    lines = (" ".join(line.split()) for line in _text(value, "abstract", LONGEST_ABSTRACT).splitlines())
    return "\n\n".join(filter(None, lines))


def _items(value: object, what: str, separator: str) -> list[str]:
    items = value if isinstance(value, list) else re.split(separator, _text(value, what, LONGEST_ABSTRACT))
    if len(items) > MOST_ITEMS:
        raise Invalid("invalid_row", f"The {what} are over the limit of {MOST_ITEMS:,}.")
    return [line for item in items if not _is_nothing(line := _line(_name(item), what))]


def _name(item: object) -> object:
    if not isinstance(item, Mapping):
        return item
    parts = [item.get("family"), item.get("given")]
    return item.get("name") or item.get("literal") or ", ".join(str(part) for part in parts if part)


def _whole_number(text: str) -> str:
    """A spreadsheet may have added separators or decimals, or an exponent, which is safe only if no digit was lost."""
    text = unicodedata.normalize("NFKC", text)
    if (power := _EXPONENT.fullmatch(text)) and len(power[2]) == int(power[3]):
        return power[1] + power[2]
    found = _WHOLE_NUMBER.fullmatch(text)
    return re.sub(r"\D", "", found[1]) if found else ""


def _year(value: object) -> int | None:
    text = _line(str(value.get("date-parts") or value.get("raw")) if isinstance(value, Mapping) else value, "year")
    if not text or text.lower() in _UNDATED:
        return None
    if found := _YEAR.search(_whole_number(text) or text):
        return int(found[1])
    raise Invalid("invalid_row", f"The year {text[:40]!r} holds no year of four digits.")


def _doi(text: str) -> str:
    if text and not normal_doi(text):
        raise Invalid("invalid_row", f"{text[:80]!r} is not a DOI, which looks like 10.1000/abc.")
    return normal_doi(text) or ""


def _pmid(text: str) -> str:
    digits = _whole_number(_PMID_LABEL.sub("", text).rstrip("/")).lstrip("0")
    if text and not 0 < len(digits) <= 12:
        raise Invalid("invalid_row", f"{text[:40]!r} is not a PMID, which is a whole number with all its digits.")
    return digits


def _open_access(text: str) -> bool | None:
    """Indexes write the kind of access here: "gold", "All Open Access"."""
    return text.lower() not in {*_NO, "closed"} if text else None


def _is_retracted(text: str) -> bool:
    if text and text.lower() not in _YES | _NO:
        raise Invalid("invalid_row", f"`retracted` must be true or false, not {text[:40]!r}.")
    return text.lower() in _YES
