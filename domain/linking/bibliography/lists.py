"""A reference list cut into items, each with the number by which it is cited."""

import re
from collections.abc import Iterator, Sequence

from msgspec import Struct
from msgspec.structs import replace

from attestary.domain.linking.bibliography.bylines import read_byline
from attestary.domain.linking.bibliography.dates import DATE, DAY_AND_MONTH
from attestary.domain.linking.paragraphs import Place
from attestary.domain.linking.passages import Passage

TYPED_NUMBER = re.compile(
    r"\s{0,9}(?:[\[(] ?(\d{1,4}) ?[])]\.?|(\d{1,4})(?:[.)](?!\d{1,9}[./])|(?=\s|$|[A-Z][a-z])))\s*"
)
# Such as [Oko15], or [Okoro et al., 2015].
KEY = re.compile(r"\s{0,9}\[(?=[^]]*[^\W\d])([^\W_](?:[\w+&.:' -]{1,24}|[^]\d]{2,60}\d{4}[a-z]?\)?))\]:?\s*")
_KEY_OR_YEAR = re.compile(
    rf"{KEY.pattern}|\s{{0,9}}\[(\d\d[a-z]?)\]\s*"
)  # A work with no author may have a year for a key.
_CONTINUES = re.compile(
    r"(?i)[<\[(]?(?:https?:|www\.|doi\b|url\b|is[bs]n\b|pmc?id\b|pp?\. ?\d|vol(?:\.|ume) ?\d|in:|online\b(?! \w)"
    r"|(?:retrieved|available|accessed|viewed|last (?:accessed|visited))\b(?! ?\(\d)|dispon[ií][vb]|acesso em"
    r"|consult(?:é|ado)\b|recuperado|verfügbar|abgerufen|zuletzt|zugriff|режим доступа|дата обращения)"
)
_PLACE_AND_PUBLISHER = re.compile(r"[A-Z][\w ]{2,20}(?:, [A-Z][\w ]{1,20})?: [A-Z]")
_SOURCE_ALONE = re.compile(
    r"[^\W\d][^\d.]{2,80}, \d{1,4}(?: ?\([\d-]{1,7}\))?[,:] ?e?\d{1,6}(?:[–-]\d{1,6})?\.?(?:\s|$)"
)
# Words in lower case that are no author, such as "destatis (2020)"; or a month, with its day or year.
_IN_MID_SENTENCE = re.compile(r"[a-z]+(?: [^\W\d]+){3}|[A-Z][a-z]{2,8} (?:\d\d?\)|\d{4},$)")
_IN_BRACKETS = re.compile(r"\[[^]]*\]\.?")
_IS_FINISHED = re.compile(r"(?:[.\d)\]>/]|://\S+)$")
_LETTER = re.compile(r"(?:^|(?<=[.;] ))\(?([a-z])\) ?")
_LINE = re.compile(r"[^\n]+")


class Item(Struct, frozen=True):
    passage: Passage
    place: Place  # Without the number.
    number: int | None = None
    letter: str = ""  # One number may hold works a) and b).
    key: str = ""
    continued: tuple["Item", ...] = ()  # The rest of it, on lines of their own.

    @property
    def text(self) -> str:
        return self.passage.text[self.place.start : self.place.end]


def split_list(passages: Sequence[Passage]) -> list[Item]:
    lines = [(passage, start, end) for passage in passages for start, end in _lines(passage)]
    numbered, keyed = [_numbered(*line) for line in lines], [_keyed(*line) for line in lines]
    keys = sum(bool(line.key) for line in keyed)
    if _is_numbered(numbered) and 2 * keys <= len(lines):
        return _labelled_items(numbered)
    if 3 * keys >= len(lines):
        return _labelled_items([_keyed(*line, pattern=_KEY_OR_YEAR) for line in lines])
    items: list[Item] = []
    for passage, start, end in lines:
        line = Item(passage, Place(passage.index, start, end))
        if not _is_remainder(line, items[-1] if items else None):
            items.append(line)
        elif items:
            items[-1] = _continued(items[-1], line)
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


def _is_remainder(line: Item, before: Item | None) -> bool:
    """An address, a page range or the rest of a sentence that fell onto a line of its own."""
    text = line.text
    if _CONTINUES.match(text) or not re.search(r"[^\W\d]{2}", text):
        return True
    if before is None:
        return False
    byline, end = read_byline(text, None)
    last_line = (before.continued or (before,))[-1].text
    if text[0] in ",;:" or _IN_BRACKETS.fullmatch(text) or (" " not in text and "://" in last_line.split()[-1]):
        return True
    if not byline.is_personal and _is_mid_entry(text, last_line):
        return True
    if last_line.endswith((",", "&", " and")) and not any(DATE.search(one.text) for one in (before, *before.continued)):
        return True  # A row of authors goes on.
    date = DATE.search(text, 0, end + 25)
    if date and not re.search(r"\d", DAY_AND_MONTH.sub("", text[: date.start()])):
        return False
    if _PLACE_AND_PUBLISHER.match(text) and not DATE.search(text) and re.search(r"\(\d{4}[a-z]?\)", before.text):
        return True
    if byline.is_personal and re.search(r",|\b[A-Z]{1,3}\b", byline.text):  # Not "Science and Policy".
        return False
    return not _IS_FINISHED.search(last_line[-300:]) and bool(DATE.search(before.text) or not DATE.search(text))


def _is_mid_entry(text: str, last_line: str) -> bool:
    """In a list that was wrapped by hand, a line may start in the title, or at the journal."""
    if _SOURCE_ALONE.match(text):
        return not re.search(r"\d[–-]\d|://", last_line)
    is_unfinished = not last_line.endswith(".") and "://" not in last_line
    return is_unfinished and bool(_IN_MID_SENTENCE.match(text))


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
        return [replace(item, number=number)]
    ends = [len(text[: mark.start()].rstrip("; ")) for mark in marks[1:]] + [len(text)]
    return [
        Item(item.passage, Place(paragraph, start + mark.end(), start + stop), number, mark[1])
        for mark, stop in zip(marks, ends, strict=True)
        if stop > mark.end()
    ]


def _next(letter: str) -> str:
    return chr(ord(letter) + 1)


def _labelled_items(lines: Sequence[Item]) -> list[Item]:
    items: list[Item] = []
    label = None  # Word's own bibliography is a table, with the number or key in a cell of its own.
    for line in lines:
        if line.number is not None or line.key:
            label = line
        if line.place.start == line.place.end:
            continue
        if label:
            items += _works(replace(line, key=label.key), label.number, "a")
            label = None
        elif items and items[-1].letter:
            items += [work for work in _works(line, items[-1].number, _next(items[-1].letter)) if work.letter]
        elif items:
            items[-1] = _continued(items[-1], line)
    return items


def _continued(item: Item, line: Item) -> Item:
    return replace(item, continued=(*item.continued[:20], line))


def _keyed(passage: Passage, start: int, end: int, pattern: re.Pattern[str] = KEY) -> Item:
    key = pattern.match(passage.text, start, end)
    return Item(
        passage, Place(passage.index, key.end() if key else start, end), key=key[key.lastindex or 1] if key else ""
    )
