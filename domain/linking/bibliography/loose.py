"""References that stand among other text, as in a CV or a pasted list."""

import re

from attestary.domain.linking.bibliography.addresses import find_doi
from attestary.domain.linking.bibliography.entries import Entry, read_entry
from attestary.domain.linking.bibliography.lists import Item, split_list
from attestary.domain.linking.bibliography.locating import is_entry
from attestary.domain.linking.paragraphs import Paragraph, Place
from attestary.domain.linking.passages import Passage, prepare

_BULLET = re.compile(r"^\s*[•▪◦·*–-]\s+")
_BETWEEN_DOIS = re.compile(r"(?<!doi:)\s+|[,;](?=(?:https?://\S{4,12}/)?10\.\d{4,9}/)", re.IGNORECASE)


def loose_entries(text: str) -> list[Entry]:
    """Each paragraph that reads as a reference or holds a DOI."""
    entries: list[Entry] = []
    for index, line in enumerate(_paragraphs(text)):
        passage = _passage(index, line)
        if is_entry(passage) or find_doi(line):
            for item in split_list([passage]) or [Item(passage, Place(index, 0, len(line)))]:
                entries.append(read_entry(f"b{len(entries) + 1}", item, entries[-1] if entries else None))
    return entries


def _passage(index: int, text: str) -> Passage:
    return prepare(index, Paragraph(text, bytes(len(text))))


def _paragraphs(text: str) -> list[str]:
    """Wrapped lines are joined, and a row of DOIs is parted."""
    paragraphs: list[str] = []
    is_open = False
    for line in text.removeprefix("\ufeff").splitlines():
        bare = _BULLET.sub("", line).strip()
        words = [word for word in _BETWEEN_DOIS.split(bare) if word]
        is_dois = all(map(find_doi, words))
        if not bare:
            is_open = False
        elif is_open and not _BULLET.match(line) and _goes_on(paragraphs[-1], line, is_dois):
            paragraphs[-1] += f" {bare}"
        else:
            paragraphs += words if is_dois else [bare]
            is_open = not is_dois
    return paragraphs


def _goes_on(paragraph: str, line: str, is_dois: bool) -> bool:
    if is_dois:
        return len(paragraph) > 40 and not find_doi(paragraph)
    is_unfinished = len(paragraph) > 60 and not paragraph.endswith(".") and not find_doi(paragraph)
    begins_entry = is_entry(_passage(0, line.strip()))
    return not begins_entry and len(paragraph) > 40 and (line[0].isspace() or line[0].islower() or is_unfinished)
