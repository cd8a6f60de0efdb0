"""Reads the value of each field as sources write it. One that cannot be read raises `Invalid`."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from urllib.parse import unquote

from attestary.domain.errors import Invalid
from attestary.domain.library.authors import authors_in, tidy_name
from attestary.domain.library.markup import without_markup
from attestary.domain.linking.resolution.doi import normal_doi

LONGEST_ABSTRACT = 100_000
LONGEST_LINE = 2000
MOST_ITEMS = 5000

_TYPE_NAMES = {
    "article": "journal-article article-journal jour ejour j",
    "chapter": "book-section book-chapter chap inbook incollection",
    "conference-paper": "paper-conference proceedings-article conference-proceedings inproceedings conf cpaper",
    "report": "techreport rprt",
    "thesis": "phdthesis mastersthesis dissertation thes",
    "other": "misc gen generic",
}
_TYPES = {name: kind for kind, names in _TYPE_NAMES.items() for name in names.split()}
_NOTHING = {"", "-", "–", "—", "?", "na", "n/a", "#n/a", "nan", "null", "none", "unknown", "n.d.", "\\n"}
_EMPTY = _NOTHING | {"[no abstract available]", "[no author name available]"}
_UNDATED = {"in press", "forthcoming", "submitted", "nd", "no date"}
_YES = {"true", "yes", "y", "t", "1", "1.0", "x", "retracted", "wahr", "vrai", "verdadero"}
_NO = {"false", "no", "n", "f", "0", "0.0", "falsch", "faux", "falso"}
_UNSEEN = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\ufeff\ud800-\udfff]")
_WHOLE_NUMBER = re.compile(r"(\d+|\d{1,3}(?:[,. '’]\d{3})+)(?:[.,]0{1,2})?", re.ASCII)
_EXPONENT = re.compile(r"([1-9])[.,]([0-9]+)[eE]\+?([0-9]{1,2})")
_YEAR = re.compile(r"(?<!\d)(1[0-9]{3}|20[0-9]{2})(?:[01]\d[0-3]\d)?(?!\d)")
_PMID_LABEL = re.compile(r"(?i)^(?:(?:pmid|pubmed|medline):?\s*|https?://\S*pubmed\S*?/(?=\d+/?$)|')")
_DOI_IN_TEXT = re.compile(r"(?<![\w.])10\.\d{4,9}(?:\.\d+)*/\S+")
_BRACKETS = {")": "(", "]": "[", ">": "<"}
_AS_SPREADSHEET_TEXT = re.compile(r'="(.*)"')


def dois_in(text: str) -> list[str]:
    """Without the punctuation of the sentence around each."""
    dois = []
    for found in _DOI_IN_TEXT.findall(unquote(text)):
        doi = found.rstrip(".,;:\"'”")
        while doi[-1] in _BRACKETS and doi.count(doi[-1]) > doi.count(_BRACKETS[doi[-1]]):
            doi = doi[:-1].rstrip(".,;:")
        dois.append(normal_doi(doi))
    return list(dict.fromkeys(filter(None, dois)))


def is_nothing(value: object) -> bool:
    if isinstance(value, str):
        return len(value) < 30 and value.strip().lower() in _EMPTY
    return value is None or value == []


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
    line = " ".join(_text(value, what, LONGEST_LINE).split())
    return found[1] if (found := _AS_SPREADSHEET_TEXT.fullmatch(line)) else line


def title_of(value: object) -> str:
    return " ".join(without_markup(_line(value, "title")).split())


def journal_of(value: object) -> str:
    return without_markup(_line(value, "journal"))


def link_of(value: object) -> str | None:
    link = _line(value, "link")
    return link if re.fullmatch(r"https?://\S+", link) or normal_doi(link) else None


def abstract_of(value: object) -> str:
    if isinstance(value, list):
        value = "\n".join(_text(part, "abstract", LONGEST_ABSTRACT) for part in value)
    text = without_markup(_text(value, "abstract", LONGEST_ABSTRACT))
    return "\n\n".join(filter(None, (" ".join(line.split()) for line in text.splitlines())))


def _items(value: object, what: str, split: Callable[[str], list[str]]) -> list[str]:
    items = value if isinstance(value, list) else split(without_markup(_text(value, what, LONGEST_ABSTRACT)))
    if len(items) > MOST_ITEMS:
        raise Invalid("invalid_row", f"The {what} are over the limit of {MOST_ITEMS:,}.")
    return [line for item in items if not is_nothing(line := without_markup(_line(_name(item), what)))]


def _name(item: object) -> object:
    """As CSL, Zotero, Crossref or OpenAlex spells out a person or a subject."""
    if not isinstance(item, Mapping):
        return item
    if isinstance(item.get("author"), Mapping):
        return _name(item["author"])
    if whole := next(filter(None, map(item.get, ("name", "literal", "display_name", "tag", "descriptor_name"))), None):
        return whole

    def joined(*keys: str) -> str:
        return " ".join(str(item[key]) for key in keys if item.get(key))

    family = joined("non-dropping-particle", "family", "lastName")
    given = joined("given", "firstName", "dropping-particle")
    return ", ".join(filter(None, (family, given, joined("suffix"))))


def authors_of(value: object) -> tuple[str, ...] | None:
    names = map(tidy_name, _items(value, "authors", authors_in))
    return tuple(name for name in names if not is_nothing(name)) or None


def topics_of(value: object) -> list[str]:
    return [topic.lstrip("*") for topic in _items(value, "topics", _cut_topics)]  # A star marks a main topic.


def _cut_topics(text: str) -> list[str]:
    """One or two commas may be a heading's own, as in "Carcinoma, Squamous Cell"."""
    parts = re.split(r"[;|\n]", text)
    return text.split(",") if len(parts) == 1 and text.count(",") > 2 else parts


def types_of(value: object) -> list[str]:
    names = _items(value, "type", lambda text: text.split(";"))
    slugs = (re.sub(r"(?<=[a-z])(?=[A-Z])|\W+", "-", name).lower() for name in names)
    return [_TYPES.get(slug, slug) for slug in slugs]


def number_of(value: object) -> str:
    """Of a volume, an issue or a page. It may be any text, and a spreadsheet may have made 12 into 12.0."""
    text = _line(value, "volume, issue or page")
    return _whole_number(text) or text if re.fullmatch(r"\d+(?:\.0+|\.\d+[eE]\+\d+)?", text) else text


def pages_of(whole: str | None, first: str | None, last: str | None, article_number: str | None) -> str:
    text = whole or "-".join(dict.fromkeys(filter(None, (first, last)))) or article_number or ""
    return re.sub(r"\s*[-‐‑–—]+\s*", "-", text).strip("-")


def _whole_number(text: str) -> str:
    """A spreadsheet may have added separators or decimals, or an exponent, which is safe only if no digit was lost."""
    text = unicodedata.normalize("NFKC", text)
    if (power := _EXPONENT.fullmatch(text)) and len(power[2]) == int(power[3]):
        return power[1] + power[2]
    found = _WHOLE_NUMBER.fullmatch(text)
    return re.sub(r"\D", "", found[1]) if found else ""


def year_of(value: object) -> int | None:
    if isinstance(value, Mapping):  # A date of CSL.
        value = str(value.get("date-parts") or value.get("raw") or value.get("literal") or "")
    text = _line(value, "year")
    if not text or text.lower() in _UNDATED:
        return None
    if found := _YEAR.search(_whole_number(text) or text):
        return int(found[1])
    raise Invalid("invalid_row", f"The year {text[:40]!r} holds no year of four digits.")


def doi_of(value: object) -> str:
    """It may lie in a proxy's link, or have a note after it."""
    text = " ".join(_text(value[0] if isinstance(value, list) else value, "DOI", LONGEST_ABSTRACT).split())
    if doi := normal_doi(text) or next(iter(dois_in(text)), None):
        return doi
    raise Invalid("invalid_row", f"{text[:80]!r} is not a DOI, which looks like 10.1000/abc.")


def pmid_of(value: object) -> str | None:
    text = _line(value, "PMID")
    digits = _whole_number(_PMID_LABEL.sub("", text).rstrip("/"))
    if not 0 < len(digits.lstrip("0") or digits[:1]) <= 12:
        raise Invalid("invalid_row", f"{text[:40]!r} is not a PMID, which is a whole number with all its digits.")
    return digits.lstrip("0") or None  # Some tools write 0 for none.


def open_access_of(value: object) -> bool:
    """Indexes write the kind of access here: "gold", "All Open Access"."""
    return _line(value, "open access").lower() not in {*_NO, "closed"}


def is_retracted(value: object) -> bool:
    text = _line(value, "retracted")
    if text.lower() not in _YES | _NO:
        raise Invalid("invalid_row", f"`retracted` must be true or false, not {text[:40]!r}.")
    return text.lower() in _YES
