"""DOIs and URLs as they are printed in references."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import quote, unquote

_ADDRESS = re.compile(
    r"(?:(?:https?://)?(?:dx\.|www\.)?doi\.org/|(?<![\w./]))(?P<doi>10\.\d{4,9}(?:/|%2F)[^\s\"“”\ufffc]{0,300})"
    r"|(?:https?://|ftp://|(?<![\w.])www\.)[^\s<>\"“”\ufffc]{3,2000}",
    re.IGNORECASE,
)
_DOI_IN_URL = re.compile(r"/doi/(?:abs/|full/|pdf/)?(10\.\d{4,9}/[^?#]+)")
# What may be the rest of an address, after the space that a line's end left in it.
_REST = re.compile(r"\s{1,2}(?!(?i:doi|https?|www|pm[ci]|is[bs]n|arxiv))([./]?[^\s\"“”\ufffc\[(]{1,200})")
_YEAR_OR_WORD = re.compile(r"(?:19|20)\d\d[a-z]?(?![\w.-]\w)|[^\W\d]+\W*$")
_OPENERS = {")": "(", "]": "[", ">": "<", "}": "{"}


class Address(NamedTuple):
    start: int
    end: int
    url: str
    doi: str | None
    is_broken: bool = False  # By a space, which `url` and `doi` lack.
    is_sure: bool = True  # Of where it ends.


def find_addresses(text: str) -> Iterator[Address]:
    if "10." not in text and "//" not in text and "www." not in text:
        return
    floor = 0
    for found in _ADDRESS.finditer(text):
        if (start := found.start()) < floor:
            continue
        end, is_sure = _end_of(found)
        printed = _without_punctuation(text[start:end])
        floor = end = start + len(printed)
        joined = "".join(printed.split())
        is_broken = joined != printed
        if found["doi"]:
            doi = unquote(joined[found.start("doi") - start :])
            if not doi.endswith("/"):
                yield Address(start, end, doi_url(doi), doi, is_broken, is_sure)
        elif joined.isprintable():
            inner = _DOI_IN_URL.search(joined)
            yield Address(start, end, joined if "://" in joined else f"https://{joined}", inner and inner[1], is_broken)


def find_doi(text: str) -> str | None:
    return next((address.doi for address in find_addresses(text) if address.doi and address.is_sure), None)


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


def _end_of(found: re.Match[str]) -> tuple[int, bool]:
    """With the pieces that spaces broke off it, and whether they surely belong to it."""
    text, end = found.string, found.end()
    while rest := _REST.match(text, end):
        last, piece = text[end - 1], rest[1]
        if last in "-_" or (found["doi"] and (last == "/" or re.match(r"[./]\w", piece))):
            end = rest.end()
        elif not found["doi"] or _YEAR_OR_WORD.match(piece) or not re.match(r"[a-z]*\.?\d", piece):
            break
        elif last == "." or last.isalnum():
            # After a full stop, a number may as well be a page or a day. Only the entry's end vouches for it.
            is_last = not text[rest.end() :].strip() or text[rest.end() :].lstrip().upper().startswith(("PM", "["))
            return (rest.end(), last == ".") if is_last else (end, True)
        else:
            break
    return end, True
