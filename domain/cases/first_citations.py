"""Citations as release 0.1.0 read them. A section that it stored is still shown so, until its text is next edited."""

import re
from collections.abc import Iterator

from attestary.domain.cases.citations import LONGEST_RANGE, Citation, Reference

_NUMBER = r"[0-9]{1,4}(?![0-9])"
_THROUGH = r"\s*[-–—]\s*|\s+(?:to|through)\s+"
_SPAN = re.compile(rf"({_NUMBER})(?:(?:{_THROUGH})({_NUMBER}))?", re.IGNORECASE)
_LISTED = rf"{_NUMBER}(?:(?:{_THROUGH}|\s*,\s*(?:and\s+)?|\s+(?:and|&)\s+){_NUMBER})*"
_CITATION = re.compile(
    rf"\b(?:exhibit(s)?|exh?(s)?\.)\s*(?:nos?\.\s*|#)?((?(1){_LISTED}|(?(2){_LISTED}|{_NUMBER})))", re.IGNORECASE
)


def first_citations_in(text: str) -> Iterator[Citation]:
    for citation in _CITATION.finditer(text):
        references = [Reference(*span.span(), _labels(span), []) for span in _SPAN.finditer(text, *citation.span(3))]
        yield Citation(*citation.span(), references, is_unclear=False)


def _labels(span: re.Match[str]) -> list[str]:
    first, last = int(span[1]), int(span[2] or span[1])
    return list(map(str, range(first, last + 1) if 0 <= last - first <= LONGEST_RANGE else (first, last)))
