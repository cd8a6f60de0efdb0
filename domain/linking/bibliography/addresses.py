"""DOIs and URLs as they are printed in references."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import quote, unquote

_ADDRESS = re.compile(
    r"(?:(?:https?://)?(?:dx\.|www\.)?doi\.org/|(?<![\w./]))(?P<doi>10\.\d{4,9}(?:/|%2F)[^\s\"“”\ufffc]{1,300})"
    r"|(?:https?://|ftp://|(?<![\w.])www\.)[^\s<>\"“”\ufffc]{3,2000}",
    re.IGNORECASE,
)
_DOI_IN_URL = re.compile(r"/doi/(?:abs/|full/|pdf/)?(10\.\d{4,9}/[^?#]+)")
_OPENERS = {")": "(", "]": "[", ">": "<", "}": "{"}


class Address(NamedTuple):
    start: int
    end: int
    url: str
    doi: str | None


def find_addresses(text: str) -> Iterator[Address]:
    if "10." not in text and "//" not in text and "www." not in text:
        return
    for found in _ADDRESS.finditer(text):
        printed = _without_punctuation(found[0])
        start, end = found.start(), found.start() + len(printed)
        if found["doi"]:
            doi = unquote(text[found.start("doi") : end])
            if not doi.endswith("/"):
                yield Address(start, end, doi_url(doi), doi)
        elif printed.isprintable():
            inner = _DOI_IN_URL.search(printed)
            yield Address(start, end, printed if "://" in printed else f"https://{printed}", inner and inner[1])


def find_doi(text: str) -> str | None:
    return next((address.doi for address in find_addresses(text) if address.doi), None)


def doi_url(doi: str) -> str:
    return "https://doi.org/" + quote(doi, safe="/():;,", errors="replace")


def _without_punctuation(printed: str) -> str:
    """Drops the sentence's own marks, and keeps the bracket of 10.1016/S0140-6736(05)."""
    unopened = {closer: printed.count(closer) - printed.count(opener) for closer, opener in _OPENERS.items()}
    end = len(printed)
    while (last := printed[end - 1]) in ".,;:!?'’。，" or unopened.get(last, 0) > 0:
        unopened[last] = unopened.get(last, 0) - 1
        end -= 1
    return printed[:end]
