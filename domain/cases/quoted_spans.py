"""Where a letter quotes something: in quotation marks, or as a block."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from attestary.domain.cases.prose import BLOCK

_CLOSERS = {"“": '”"', '"': '”"', "„": "“”", "«": "»", "「": "」", "‘": "’'", "'": "’'"}
_SINGLE = "‘'"
_MARK = re.compile("[“”\"„«»「」‘’'\n]")
_BLOCK = re.compile(rf"(?:^{BLOCK}.*\n?(?:{BLOCK.strip()}\n)?)+", re.MULTILINE)
_BEFORE_AN_OPENING = "([{—–:/\"“‘'"
_CARRIES_ON = re.compile(r"\s*[“\"«]")


class Span(NamedTuple):
    """With its marks."""

    start: int
    end: int
    is_block: bool = False
    is_closed: bool = True


def quoted_spans(text: str) -> list[Span]:
    """Only the outermost, in order."""
    spans, at = list[Span](), 0
    for block in _BLOCK.finditer(text):
        spans += *_marked(text, at, block.start()), Span(block.start(), block.start() + len(block[0].rstrip()), True)
        at = block.end()
    return [*spans, *_marked(text, at, len(text))]


def _marked(text: str, at: int, end: int) -> Iterator[Span]:
    while mark := _MARK.search(text, at, end):
        at = mark.end()
        if _opens(text, mark.start()):
            if closed := _end_of(text, mark.start(), end):
                yield Span(mark.start(), at := closed)
            elif mark[0] not in _SINGLE:  # That one was an apostrophe.
                line_end = text.find("\n", at, end)
                yield Span(mark.start(), end if line_end < 0 else line_end, is_closed=False)


def _end_of(text: str, start: int, end: int) -> int | None:
    opener, depth, lines, at = text[start], 1, 0, start + 1
    while mark := _MARK.search(text, at, end):
        at = mark.end()
        if mark[0] == "\n":
            if opener in _SINGLE:
                return None
            # Each paragraph of a long quotation opens again, and only the last closes.
            if again := _CARRIES_ON.match(text, at, end):
                at = again.end()
            else:
                lines += 1
        elif mark[0] in (opener, *'“"' * (opener in '“"')) and _opens(text, mark.start()):
            if lines or opener in _SINGLE:
                return None  # Another quotation begins, so this one was never closed.
            depth += 1
        elif mark[0] in _CLOSERS[opener] and not (opener in _SINGLE and _is_apostrophe(text, mark.start())):
            depth -= 1
            if not depth:
                return at
    return None


def _opens(text: str, at: int) -> bool:
    mark, before, after = text[at], text[at - 1 : at] or " ", text[at + 1 : at + 2]
    if mark in "\"'‘":
        is_after_a_gap = before.isspace() or before in _BEFORE_AN_OPENING.replace(mark, "")
        return is_after_a_gap and bool(after.strip()) and after not in ",;)"
    return mark in _CLOSERS


def _is_apostrophe(text: str, at: int) -> bool:
    """As in "it's", or in "the judges' view" if the line has a closing mark yet to come."""
    rest = text[at + 1 :].partition("\n")[0]
    following = re.search(r"(?<!\w)[‘'](?=\w)|(?P<closing>(?<=\S)[’'](?!\w))", rest)
    return rest[:1].isalnum() or (text[at - 1] == "s" and bool(following and following["closing"]))
