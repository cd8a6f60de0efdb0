"""How a letter cites its exhibits: "Exhibit 4", "Ex 4B", "Exhibits 4 at 2, 5 at 1", "Exs. 7-9"."""

import re
from collections.abc import Iterator
from typing import NamedTuple

LONGEST_RANGE = 200

_WORD = re.compile(r"\b(?:(?i:exhibit(s)?|exh?(s)?\.)|(?:Exh?|EXH?)([sS])?(?=\s))\s*(?i:nos?\.\s*|#)?")
_LABEL = r"([0-9]{1,4})(?![0-9])([A-Za-z](?![A-Za-z]))?"
_THROUGH = r"(?:\s*[-–—‑]\s*|\s+(?i:to|through)\s+)"
_ONE = re.compile(_LABEL)
_RANGE = re.compile(rf"{_LABEL}(?:{_THROUGH}{_LABEL})?")
_NEXT = re.compile(r"\s*[,;]\s*(?:(?i:and)\s+)?|\s+(?i:and|&)\s+")
_PAGES = rf"([0-9]{{1,4}})(?:{_THROUGH}([0-9]{{1,4}}))?(?![0-9A-Za-z%]|[.,:][0-9]|\s*(?i:[ap]\.?m\b|per ?cent))"
_PIN = re.compile(rf"(?i:,?\s+at\s+(?:pp?\.?\s*|pages?\s+)?|[,\s]\s*\(?(?:pp?\.\s*|pgs?\.?\s*|pages?\s+)){_PAGES}")
_MORE_PAGES = re.compile(_PAGES)
_ENDS = re.compile(r"\s*(?:[.;)\]]|$)")
_PAPERS = r"petition|filing|application|submission|response|brief|motion|case|record"
_ELSEWHERE = re.compile(
    rf"""\s+(?:
        (?:to|of|in|from|(?:filed|submitted)\s+with)\s+(?:\S+\s+){{0,2}}?
        (?:prior|previous|earlier|former|other|another|denied|withdrawn|(?:19|20)[0-9][0-9])\s+(?:\S+\s+){{0,2}}?(?:{_PAPERS})
      | (?:to|of)\s+(?!this\b)(?:\S+\s+){{1,3}}?(?:declaration|affidavit|complaint|contract|agreement|deposition|lease)
    )\b""",
    re.IGNORECASE | re.VERBOSE,
)


class Reference(NamedTuple):
    """One exhibit or a range of them, and where its label stands in the text."""

    start: int
    end: int
    labels: list[str]
    pages: list[int]  # Its pin cite, if it has one.


class Citation(NamedTuple):
    start: int
    end: int
    references: list[Reference]
    is_unclear: bool  # A number in it, or just after it, could be read in two ways.


def citations_in(text: str) -> Iterator[Citation]:
    """Those of another paper's exhibits, as in "Exhibit 2 to the prior petition", are left out."""
    for word in _WORD.finditer(text):
        citation = _Reading(text, word.end(), is_plural=any(word.groups())).citation(word.start())
        if citation and not _ELSEWHERE.match(text, citation.end):
            yield citation


def labels_in(text: str) -> list[str]:
    found = (label for citation in citations_in(text) for one in citation.references for label in one.labels)
    return list(dict.fromkeys(found))


def pin_at(text: str, at: int) -> tuple[int, list[int]] | None:
    """The end and the pages of a pin cite that starts here, as after "Id."."""
    pin = _PIN.match(text, at)
    return (pin.end(), _pages_of(pin)) if pin else None


def number_of(label: str) -> int:
    return int(label.rstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ"))


class _Reading:
    """Only a plural opens a list: in "Exhibit 3, 2024" the year is no exhibit."""

    def __init__(self, text: str, at: int, *, is_plural: bool) -> None:
        self._text, self._at, self._is_plural = text, at, is_plural
        self._references: list[Reference] = []
        self._is_unclear = False

    def citation(self, start: int) -> Citation | None:
        if not self._take_exhibit(self._at):
            return None
        while (between := _NEXT.match(self._text, self._at)) and self._take_next(between.end()):
            pass
        return Citation(start, self._at, self._references, self._is_unclear)

    def _take_next(self, at: int) -> bool:
        number, last = _RANGE.match(self._text, at), self._references[-1]
        if number is None:
            return False
        if _PIN.match(self._text, number.end()) and (self._is_plural or last.pages):
            return self._take_exhibit(at)
        if not last.pages:
            self._is_unclear = (
                not self._is_plural and len(number[1]) < 4 and bool(_ENDS.match(self._text, number.end()))
            )
            return self._is_plural and self._take_exhibit(at)
        if self._is_plural and (number[2] or not self._has_another_exhibit(number.end())):
            return self._take_exhibit(at)  # "Exhibits 4 at 2 and 5" names two.
        pages = _MORE_PAGES.match(self._text, at)
        if pages is None or len(pages[1]) > 3 or not (self._is_plural or self._is_list_end(pages.end())):
            return False
        self._is_unclear |= self._is_plural
        last.pages.extend(_pages_of(pages))
        self._at = pages.end()
        return True

    def _take_exhibit(self, at: int) -> bool:
        found = (_RANGE if self._is_plural else _ONE).match(self._text, at)
        if found is None:
            return False
        pin = _PIN.match(self._text, found.end())
        self._references.append(Reference(at, found.end(), _labels_of(*found.groups()), _pages_of(pin) if pin else []))
        self._at = (pin or found).end()
        return True

    def _has_another_exhibit(self, at: int) -> bool:
        between = _NEXT.match(self._text, at)
        return len(self._references) > 1 or bool(between and _ONE.match(self._text, between.end()))

    def _is_list_end(self, at: int) -> bool:
        return bool(_ENDS.match(self._text, at) or _NEXT.match(self._text, at))


def _labels_of(first: str, letter: str | None, last: str | None = None, last_letter: str | None = None) -> list[str]:
    low, high = int(first), int(last or first)
    start, end = (letter or "").upper(), (last_letter or "").upper()
    if last is None:
        return [f"{low}{start}"]
    if low == high and start and end >= start:
        return [f"{low}{chr(code)}" for code in range(ord(start), ord(end) + 1)]
    if not 0 < high - low <= LONGEST_RANGE:
        return [f"{low}{start}", f"{high}{end}"]
    return [f"{low}{start}", *map(str, range(low + 1, high)), f"{high}{end}"]


def _pages_of(pin: re.Match[str]) -> list[int]:
    """Lawyers drop repeated digits: "at 112-14" ends on page 114."""
    first, last = pin[1], pin[2] or pin[1]
    low, high = int(first), int(first[: max(0, len(first) - len(last))] + last)
    return list(range(low, high + 1)) if 0 <= high - low <= LONGEST_RANGE else [low, high]
