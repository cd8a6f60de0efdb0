"""Finds a place in a text by its words, for a caller who cannot count UTF-16 units."""

import re
from typing import NamedTuple

from attestary.domain.documents.yjs.updates import utf16_length
from attestary.domain.errors import Conflict, Invalid

_ALIKE = ("'‘’", '"“”', "-‐‑–—")


class Quote(NamedTuple):
    words: str
    occurrence: int | None = None  # From 1. It is needed only if the words stand in several places.


class Quoted(NamedTuple):
    start: int
    end: int
    text: str  # As the document has it, whose spaces, quotation marks and dashes may differ.


def find_quote(text: str, quote: Quote) -> Quoted:
    if not quote.words.strip():
        raise Invalid("invalid_request", "The quotation has no words.")
    found = list(re.finditer(_pattern(quote.words), text))
    if not found:
        raise Conflict(
            "quote_not_found", "The document does not have these words. Read it again, and quote it exactly."
        )
    if (quote.occurrence is None and len(found) > 1) or (quote.occurrence or 1) > len(found):
        message = f"These words stand in {len(found)} place{'s' * (len(found) > 1)}. Quote more, or give `occurrence`."
        raise Conflict("quote_ambiguous", message, occurrences=len(found))
    chosen = found[(quote.occurrence or 1) - 1]
    start = utf16_length(text[: chosen.start()])
    return Quoted(start, start + utf16_length(chosen[0]), chosen[0])


def _pattern(words: str) -> str:
    def alike(sign: str) -> str:
        return next((f"[{re.escape(signs)}]" for signs in _ALIKE if sign in signs), re.escape(sign))

    return r"\s+".join("".join(map(alike, word)) for word in re.split(r"\s+", words))
