"""Printed lines, from a PDF or from OCR, joined again into paragraphs, headings and lists."""

import re
from collections import Counter
from collections.abc import Sequence

from msgspec import Struct
from msgspec.structs import replace

from attestary.infra.conversion.content.blocks import Block, Paragraph, Text
from attestary.infra.conversion.content.characters import is_right_to_left
from attestary.infra.conversion.imports.outline import Item, nest

LIST_MARK = re.compile(r"(?:[•◦▪▫●○■‣∙\uf0a7\uf0b7]\s*|[-–*·]\s+|(?P<number>[1-9]\d{0,2})[.)]\s+)(?=\S)")
LEADER = re.compile(r"(?:\. ?){5}\w{1,5}$")  # The dots and the page number of a table of contents.

_LABEL = re.compile(r"\(?(?:[a-z]|[ivx]{1,5}|\d{1,3})[.)]\s")
_WORD = re.compile(r"[^\W\d]+(?:-[^\W\d]+)*")
_UNSPACED = re.compile(r"[\u0e00-\u0eff\u2e80-\u9fff\uff00-\uffef]{2}")
_LARGER = 1.14
_LONGEST_HEADING = 160


class Line(Struct):
    texts: list[Text]
    size: float  # Of its type.
    left: float = 0
    right: float = 0
    baseline: float = 0  # From the top of the page.
    opens: bool = True  # Whether it begins a paragraph.

    @property
    def text(self) -> str:
        return "".join(text.text for text in self.texts)

    @property
    def is_bold(self) -> bool:
        return all(text.marks.bold for text in self.texts if text.text.strip())


def body_size(lines: Sequence[Line]) -> float:
    letters: Counter[float] = Counter()
    for line in lines:
        letters[line.size] += len(line.text)
    return max(letters, key=letters.__getitem__, default=0)


def assemble(parts: Sequence[Line | Block], *, headings: bool = True) -> list[Block]:
    lines = [part for part in parts if isinstance(part, Line)]
    vocabulary = {word.lower() for line in lines for word in _WORD.findall(re.sub(r"\S+-$", "", line.text))}
    passages: list[Line | Block] = []
    for part in parts:
        last = passages[-1] if passages else None
        if isinstance(part, Line) and isinstance(last, Line) and not (part.opens or _opens_item(part, last)):
            _join(last, part, vocabulary)
        else:
            passages.append(part)
    body = body_size(lines)
    titles = [each for each in passages if headings and isinstance(each, Line) and _is_heading(each, body)]
    sizes, known = sorted({title.size for title in titles}, reverse=True), set(map(id, titles))
    indents: list[float] = []
    entries: list[Block | Item] = []
    for passage in passages:
        if not isinstance(passage, Line):
            entries.append(passage)
        elif id(passage) in known:
            texts = (Text(text.text, replace(text.marks, bold=False)) for text in passage.texts)
            entries.append(Paragraph([*texts], level=min(sizes.index(passage.size) + 1, 6)))
        elif mark := LIST_MARK.match(passage.text):
            indent = -passage.right if is_right_to_left(passage.text) else passage.left
            indents = [each for each in indents if each < indent - passage.size] + [indent]
            item, number = Paragraph([*_without(passage.texts, mark.end())]), int(mark["number"] or 0)
            entries.append(Item(item, depth=len(indents) - 1, numerals="1" if number else "", number=number or None))
        else:
            entries.append(Paragraph([*passage.texts]))
    return nest(entries)


def _opens_item(line: Line, last: Line) -> bool:
    """A wrapped line may well begin with a dash or with "12."."""
    mark = LIST_MARK.match(line.text) or _LABEL.match(line.text)
    is_expected = last.text.endswith((".", ":", ";")) or LIST_MARK.match(last.text) or _LABEL.match(last.text)
    return mark is not None and bool(is_expected or not (mark[0].isascii() or mark[0][0] == "–"))


def _join(passage: Line, line: Line, vocabulary: set[str]) -> None:
    last = passage.texts[-1]
    head, tail = re.search(r"([^\W\d]+)-$", last.text[-40:]), _WORD.match(line.text)
    if head and tail:
        # The hyphen stays where the document shows it to belong to the word.
        first, second = head[1].lower(), tail[0].lower()
        is_compound = f"{first}-{second}" in vocabulary or (first in vocabulary and len(first) > 3)
        if tail[0].islower() and (first + second in vocabulary or not is_compound):
            last.text = last.text[:-1]
    elif not (_UNSPACED.fullmatch(last.text[-1:] + line.text[:1]) or re.search(r"\w[-–/]$", last.text[-2:])):
        last.text += " "
    if line.texts[0].marks == last.marks:
        last.text += line.texts.pop(0).text
    passage.texts += line.texts


def _is_heading(passage: Line, body: float) -> bool:
    text = passage.text
    if len(text) > _LONGEST_HEADING or not _WORD.search(text) or LEADER.search(text):
        return False
    is_set_off = passage.is_bold and passage.size >= body and not text.endswith((".", ",", ";", ":"))
    return passage.size >= _LARGER * body or is_set_off


def _without(texts: list[Text], count: int) -> list[Text]:
    kept = []
    for text in texts:
        kept += [Text(text.text[count:], text.marks)] if count < len(text.text) else []
        count = max(count - len(text.text), 0)
    return kept
