"""Letters gathered into lines, and the lines at which paragraphs begin."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from itertools import groupby, pairwise
from statistics import median

from msgspec.structs import replace

from attestary.infra.conversion.content.blocks import Marks, Text
from attestary.infra.conversion.imports.lines import LEADER, LIST_MARK, Line
from attestary.infra.conversion.imports.pdf_page import Letter

_PRESENTATION_FORM = re.compile(r"[\ufb00-\ufdff\ufe70-\ufefc]")  # Ligatures and the joined shapes of Arabic.
_SENTENCE_END = re.compile(r"[.!?:。][\"'”’)]?$")
_NEIGHBOURS = 6


def lines_of(letters: Sequence[Letter], narrowest: float = 0) -> list[Line]:
    """A line that is not as long as `narrowest` is taken to end its paragraph."""
    rows: list[list[Letter]] = []
    anchor = None
    for letter in letters:
        if anchor and (letter.text == " " or _shares_line(anchor, letter)):
            rows[-1].append(letter)
            anchor = letter if letter.size > anchor.size else anchor
        elif letter.text != " ":
            rows.append([anchor := letter])
    lines = [_line(row) for row in rows]
    _mark_openings(lines, narrowest)
    return lines


def runs_on(last: Line, line: Line) -> bool:
    """From the foot of one page or column to the head of the next."""
    return last.size == line.size and not _SENTENCE_END.search(last.text) and line.text[:1].islower()


def _shares_line(anchor: Letter, letter: Letter) -> bool:
    is_near = abs(letter.baseline - anchor.baseline) < 0.6 * max(anchor.size, letter.size)
    return anchor.is_level == letter.is_level and (is_near or not letter.is_level)


def _line(letters: list[Letter]) -> Line:
    [(size, _)] = Counter(letter.size for letter in letters).most_common(1)
    baseline = next(letter.baseline for letter in letters if letter.size == size)

    def marks_of(letter: Letter) -> Marks:
        rise = baseline - letter.baseline
        is_script = letter.is_level and letter.size < 0.85 * size and abs(rise) > 0.06 * size
        return replace(letter.marks, script="sup" if rise > 0 else "sub") if is_script else letter.marks

    texts: list[Text] = []
    for marks, group in groupby(letters, marks_of):
        text = re.sub(" +", " ", "".join(letter.text for letter in group))
        text = _PRESENTATION_FORM.sub(lambda form: unicodedata.normalize("NFKC", form[0]), text)
        if texts and texts[-1].marks != Marks() and marks == Marks() and texts[-1].text.endswith(" "):
            texts[-1].text, text = texts[-1].text[:-1], f" {text}"  # A space has taken the marks of the word before it.
        texts.append(Text(text, marks))
    texts[-1].text = texts[-1].text.rstrip()
    return Line(
        texts,
        size=size,
        left=min(each.left for each in letters),
        right=max(each.right for each in letters),
        baseline=baseline,
    )


def _mark_openings(lines: list[Line], narrowest: float) -> None:
    wrapped = [
        (last, line)
        for at, (last, line) in enumerate(pairwise(lines))
        if last.size == line.size
        and last.is_bold == line.is_bold
        and not LEADER.search(last.text)
        and _is_full(last, line, lines[max(at - _NEIGHBOURS, 0) : at + _NEIGHBOURS], narrowest)
    ]
    steps = [(line.baseline - last.baseline) / line.size for last, line in wrapped if runs_on(last, line)]
    usual = min(median([step for step in steps if step > 0] or [1.25]), 2.6)
    for last, line in wrapped:
        step = (line.baseline - last.baseline) / line.size
        is_indented = line.left > last.left + line.size and not LIST_MARK.match(last.text)
        if step < 0:
            line.opens = not runs_on(last, line)
        else:
            line.opens = step > usual + 0.25 or (is_indented and bool(_SENTENCE_END.search(last.text)))


def _is_full(last: Line, line: Line, neighbours: list[Line], narrowest: float) -> bool:
    """Whether the next word would not have fitted."""
    margin = max(each.right for each in neighbours if abs(each.left - last.left) < 4 * last.size)
    word = min(len(line.text.partition(" ")[0]), 20) + 3
    return last.right - last.left > narrowest and last.right + 0.55 * word * line.size > margin
