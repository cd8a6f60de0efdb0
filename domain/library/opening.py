"""What the first pages of a PDF say of which work it is."""

import re
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher
from pathlib import PurePosixPath
from typing import Literal
from urllib.parse import unquote

from attestary.domain.library.authors import name_parts
from attestary.domain.library.record import Record
from attestary.domain.library.sameness import letters_of
from attestary.domain.library.values import dois_in

HEAD = 1500  # Letters. A title is among the first so many, and a page with fewer may be a cover sheet.
SAME_TITLE = 0.92  # OCR and formulas change a few letters.
DISTINCT_TITLE = 25  # A shorter one proves nothing without its author.
LINES_SEARCHED = 40

Sign = Literal["doi", "title"]

_REFERENCES = re.compile(r"(?im)^\W*(?:references|bibliography|works cited|literature cited)\W*$")


class Opening:
    def __init__(self, pages: Sequence[str], filename: str, *, is_scan: bool) -> None:
        count = 1 if pages and len(letters_of(pages[0])) >= HEAD else 2
        texts = [_REFERENCES.split(page)[0] for page in pages[:count]]  # Those are other works.
        self._lines = [lines for text in texts if (lines := [line for line in text.splitlines() if line.strip()])]
        self._heads = [letters_of(text)[:HEAD] for text in texts]
        whole = "\n".join(texts)
        self._letters = letters_of(whole)
        self._name = PurePosixPath(filename).stem
        self._is_scan = is_scan
        joined = re.sub(r"(?<=[./-]) *\n", "", whole)  # A DOI may run over a line's end.
        name = re.sub(r"^(10\.\d{4,9})_", r"\1/", unquote(self._name))
        dois = dois_in(f"{whole} {joined} {name}")
        self.dois = [doi for doi in dois if re.search(r"/.*\d", doi)]  # Its own is likely the first.

    def possible_titles(self) -> list[str]:
        return [
            " ".join(lines[at : at + 4]) for lines in self._lines for at in range(0, len(lines[:LINES_SEARCHED]), 2)
        ]

    def best_of(self, records: Iterable[tuple[str, Record]]) -> tuple[str, Sign] | None:
        """The id of the record that it is the full text of, and how that shows."""
        rated = [(self._rating(record), article_id, record) for article_id, record in records]
        best = max(rated, key=lambda one: one[0], default=None)
        return (best[1], "doi" if best[2].doi in self.dois else "title") if best and best[0] else None

    def guessed_record(self, largest_text: str) -> Record:
        lines = (line for lines in self._lines for line in lines if len(line.split()) > 3)
        title = " ".join((largest_text or next(lines, "") or self._name or "Untitled").split())[:300]
        return Record(title=title, doi=next(iter(self.dois), ""), is_guessed=True)

    def _rating(self, record: Record) -> tuple[float, ...]:
        """Empty if it is another work."""
        title = letters_of(record.title)
        likeness = max((_likeness(title, head) for head in self._heads), default=0) if title else 0
        has_title, has_doi = likeness >= SAME_TITLE, record.doi in self.dois
        has_author = bool(record.authors) and letters_of(name_parts(record.authors[0]).family) in self._letters
        if has_doi:
            is_match = has_title or (record.doi == self.dois[0] and (has_author or not (record.authors and title)))
        else:
            shows_a_doi = self.dois and not self._is_scan  # OCR may have misread the record's.
            has_another_doi = shows_a_doi and letters_of(record.doi) not in self._letters
            is_named = has_author if record.authors else len(title) >= DISTINCT_TITLE
            is_match = has_title and is_named and not has_another_doi
        return (has_doi + has_title, has_doi, likeness, len(title)) if is_match else ()


def _likeness(title: str, text: str) -> float:
    if title in text:
        return 1
    longest = SequenceMatcher(None, text, title, autojunk=False).find_longest_match()
    start = max(longest.a - longest.b, 0)
    return SequenceMatcher(None, text[start : start + len(title)], title, autojunk=False).ratio()
