"""A place as an editor finds it: by its section and its sentence."""

import re
from bisect import bisect
from collections.abc import Sequence

from attestary.domain.linking.graph import Occurrence
from attestary.domain.linking.paragraphs import BOLD, Paragraph, Place

_SENTENCE_BREAK = re.compile(r"[.?!](?:(?<=[a-z\d]{3}.)|(?<=[)\]].))(?<!Fig.)(?<!Figs.)\s+(?=[A-Z])|。")
_CONTEXT = 200


class Surroundings:
    def __init__(self, paragraphs: Sequence[Paragraph]) -> None:
        self._paragraphs = paragraphs
        in_body = [(at, one) for at, one in enumerate(paragraphs) if one.container == "body" and one.text.strip()]
        styled = [at for at, one in in_body if one.role == "heading"]
        self._headings = styled or [
            at for at, one in in_body if len(one.text) < 80 and all(m & BOLD for m in one.marks)
        ]

    def of(self, place: Place, ref_id: str | None = None) -> Occurrence:
        paragraph, start, end = place
        text = self._paragraphs[paragraph].text
        first, last = max(start - _CONTEXT, 0), end + _CONTEXT
        if first:  # A very long sentence is cut between words.
            first = text.find(" ", first, start) + 1 or first
        if last < len(text) and (space := text.rfind(" ", end, last)) > 0:
            last = space
        first = max((gap.end() for gap in _SENTENCE_BREAK.finditer(text, first, start + 1)), default=first)
        if gap := _SENTENCE_BREAK.search(text, end, last):
            last = gap.start() + 1
        return Occurrence(self._section(paragraph), text[first:last], start - first, end - first, ref_id)

    def _section(self, at: int) -> str:
        paragraph = self._paragraphs[at]
        if paragraph.container == "note":
            return f"Note {paragraph.note}" if paragraph.note else "Notes"
        if paragraph.container == "margin":
            return "Header or footer"
        if not (count := bisect(self._headings, at)):
            return ""
        heading = self._paragraphs[self._headings[count - 1]]
        return " ".join(f"{heading.number} {heading.text[:100]}".split())
