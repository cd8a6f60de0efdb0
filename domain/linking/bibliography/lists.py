"""A reference list cut into items, each with the number by which it is cited."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from msgspec import Struct

from attestary.domain.linking.bibliography.bylines import read_byline
from attestary.domain.linking.bibliography.dates import DATE
from attestary.domain.linking.paragraphs import Place
from attestary.domain.linking.passages import Passage

TYPED_NUMBER = re.compile(
    r"\s{0,9}(?:[\[(] ?(\d{1,4}) ?[])]\.?|(\d{1,4})(?:[.)](?!\d{1,9}[./])|(?=\s|$|[A-Z][a-z])))\s*"
)
_LETTER = re.compile(r"(?:^|(?<=[.;] ))\(?([a-z])\) ?")
_LINE = re.compile(r"[^\n]+")


class Item(Struct, frozen=True):
    passage: Passage
    place: Place  # Without the number.
    number: int | None = None
    letter: str = ""  # One number may hold works a) and b).

    @property
    def text(self) -> str:
        return self.passage.text[self.place.start : self.place.end]


def split_list(passages: Sequence[Passage]) -> list[Item]:
    lines = [(passage, start, end) for passage in passages for start, end in _lines(passage)]
    numbered = [_numbered(*line) for line in lines]
    if not _is_numbered(numbered):
        plain = [Item(passage, Place(passage.index, start, end)) for passage, start, end in lines]
        return [item for before, item in pairwise([*plain[:1], *plain]) if not _is_remainder(item, before)]
    items: list[Item] = []
    waiting = None  # Word's own bibliography is a table, with the number in a cell of its own.
    for item in numbered:
        if item.place.start == item.place.end:
            waiting = item.number
        elif (number := waiting if item.number is None else item.number) is not None:
            items += _works(item, number, "a")
            waiting = None
        elif items and items[-1].letter:
            items += [work for work in _works(item, items[-1].number, _next(items[-1].letter)) if work.letter]
    return items


def _lines(passage: Passage) -> Iterator[tuple[int, int]]:
    """Line breaks part references only when each line is dated; otherwise they merely wrap one."""
    text = passage.text
    spans = [line.span() for line in _LINE.finditer(text) if line[0].strip()]
    is_authors_with_works = all(DATE.match(text, *span) and span[1] - span[0] > 30 for span in spans[1:])
    if not is_authors_with_works and not all(DATE.search(text, *span) and span[1] - span[0] > 30 for span in spans):
        spans = [(0, len(text))]
    for start, end in spans:
        line = text[start:end]
        yield start + len(line) - len(line.lstrip()), start + len(line.rstrip())


def _numbered(passage: Passage, start: int, end: int) -> Item:
    number = None
    if start < 10 and (automatic := re.findall(r"\d{1,9}", passage.source.number)):
        number = int(automatic[-1])
    elif typed := TYPED_NUMBER.match(passage.text, start, end):
        number, start = int(typed[1] or typed[2]), typed.end()
    return Item(passage, Place(passage.index, start, end), number)


def _is_numbered(items: Sequence[Item]) -> bool:
    """One entry by the "1000 Genomes Project" does not make a numbered list, nor do lines that open with a year."""
    numbers = [item.number for item in items if item.number is not None and item.number < 1500]
    return bool(numbers) and 3 * len(numbers) >= len(items) and (len(numbers) > 1 or numbers[0] < 100)


def _is_remainder(item: Item, before: Item) -> bool:
    """A DOI, a page range or the rest of a sentence that fell onto a line of its own."""
    text = item.text
    is_broken_off = item is not before and re.search(r" [a-z]{2,20},?$", before.text[-24:])
    if is_broken_off and not DATE.search(text) and not read_byline(text, None)[0].is_personal:
        return True
    return text.lower().startswith(("http", "doi:", "www.")) or not re.search(r"[^\W\d]{2}", text)


def _works(item: Item, number: int | None, letter: str) -> list[Item]:
    paragraph, start, _ = item.place
    text = item.text
    marks = []
    if (first := _LETTER.match(text)) and first[1] == letter:
        for mark in _LETTER.finditer(text):
            if mark[1] == letter:
                marks.append(mark)
                letter = _next(letter)
    if not marks:
        return [Item(item.passage, item.place, number)]
    ends = [len(text[: mark.start()].rstrip("; ")) for mark in marks[1:]] + [len(text)]
    return [
        Item(item.passage, Place(paragraph, start + mark.end(), start + stop), number, mark[1])
        for mark, stop in zip(marks, ends, strict=True)
        if stop > mark.end()
    ]


def _next(letter: str) -> str:
    return chr(ord(letter) + 1)
