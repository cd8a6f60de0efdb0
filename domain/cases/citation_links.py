"""Which words of a letter lead to which exhibit."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from attestary.domain.cases.citations import citations_in


class CitationLink(NamedTuple):
    start: int
    end: int
    anchor: str
    page: int  # Within the exhibit. 0 is its cover sheet.


def citation_links(text: str, anchors: Mapping[str, str]) -> Iterator[CitationLink]:
    """`anchors` are by label. A citation of an exhibit that has none stays plain text."""
    for citation in citations_in(text):
        for place, reference in enumerate(citation.references):
            if label := next((label for label in reference.labels if label in anchors), None):
                start = reference.start if place else citation.start
                yield CitationLink(start, reference.end, anchors[label], next(iter(reference.pages), 0))
