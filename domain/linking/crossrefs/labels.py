"""Labels such as "Figs. 2a and 3" or "Supplementary Table S1", which name targets in captions and in the text alike."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from attestary.domain.linking.bibliography.names import IS_EAST_ASIAN
from attestary.domain.linking.crossrefs.items import Item, read_items
from attestary.domain.linking.crossrefs.names import SERIES, Name
from attestary.domain.linking.graph import Kind
from attestary.domain.linking.passages import lower

_WORD = re.compile("|".join(f"(?P<{name}>{words})" for name, (_, words) in SERIES.items()), re.IGNORECASE)
# The same without groups or case, which the search skips through faster.
_LOWER_CASE_WORD = re.compile(rf"(?<![a-z])(?:{'|'.join(words for _, words in SERIES.values())})(?![^\W\d])")
_LOST_SPACE = re.compile(r"[a-z](?=[A-Z][a-z])")  # As in "seeFig. 2", which is forgiven.
_QUALIFIER = re.compile(
    r"(?i)\b(?:(?P<extended>extended(?: data)?)|(?P<part>appendix|box)(?: (?P<which>\w{1,2})(?=-))?"
    r"|supp(?:l?|lement|lementa(?:ry|l)|orting)\.?(?: (?:information|materials?|data|online|file)(?: \d{1,2}:)?)?"
    r"|online(?: resource)?|(?-i:SI(?: Appendix)?|ESM)|additional file \d{1,2}:|dataset S\d{1,2},)[ ,:-]{0,2}$"
)
_NUMBERS_FIRST = re.compile(r"\bS[0-9]{1,3}(?:(?:, |,? and |-)S[0-9]{1,3})* $")
_NUMBER_FOLLOWS = re.compile(r"\.? ?S?\d")
_GAP = re.compile(r"\.?\s{0,3}")
_NOT_A_LABEL = re.compile(
    r"(?:table|figure|section|equation|map|plate|exhibit)s?\."  # The sentence ends there.
    r"|app\b|App\b(?!\.)|[Ss]ec\d"  # The last is a gene.
    r"|(?!Eq|eq\.|EQ)\w+\.? ?\["  # "formula [33]" cites a work.
    r"|Appendix \w{1,2}-(?i:fig|tab)"  # The label is the figure's.
)
# "a water table 2 m down", "the formula 1-[a/b]", "in this section I show"
_GOES_ON_AS_PROSE = re.compile(r" ?[%+*/=×]|-[\[(]| (?:[kcm]?m|ft|feet|met(?:er|re)s?|times)\b")
_NOT_TABLES = ("代表", "发表", "發表", "発表", "公表", "地表", "量表", "仪表")
_PRONOUN = re.compile(r"(?:\b(?:[Tt]his|that|each|next|first|last|following|previous) \w+ I)$")
_PLURAL = re.compile(r"(?i)(?:s|aux|en|er|tte|eln|§§|ки|ках|цы|цах)$")


class Label(NamedTuple):
    kind: Kind
    start: int
    end: int
    items: list[Item]


def find_labels(text: str) -> Iterator[Label]:
    floor = 0
    for found in _LOWER_CASE_WORD.finditer(lower(_LOST_SPACE.sub(" ", text))):
        start = found.start()
        before = text[start - 1 : start]
        begins_word = not before.isalpha() or (before.islower() and text[start].isupper()) or _is_unspaced(text, start)
        word = _WORD.fullmatch(text, *found.span()) if begins_word and start >= floor else None
        if word and (label := _read_reversed(text, word, floor) or _read_label(text, word, floor)):
            yield label
            floor = label.end


def _is_unspaced(text: str, start: int) -> bool:
    """Chinese and Japanese have no spaces, but 代表 ("represents") and 发表 ("published") name no table."""
    return bool(IS_EAST_ASIAN.match(text, start - 1)) and text[start - 1 : start + 1] not in _NOT_TABLES


def _read_label(text: str, word: re.Match[str], floor: int) -> Label | None:
    start, series = word.start(), str(word.lastgroup)
    kind = SERIES[series][0]
    if _NOT_A_LABEL.match(text, start):
        return None
    if qualifier := _QUALIFIER.search(text, max(start - 40, floor), start):
        start, series = qualifier.start(), _qualified(series, qualifier)
    position = (_GAP.match(text, word.end()) or word).end()
    is_plural = bool(_PLURAL.search(word[0]))
    items = list(read_items(text, position, series, kind, is_plural))
    if not items or (word[0].islower() and _GOES_ON_AS_PROSE.match(text, items[0].number_end)):
        return None
    if _PRONOUN.search(text, max(start - 12, 0), items[0].number_end):
        return None
    if is_plural and kind != "eq" and text[position] == "(" and len(items) == 1:
        return None  # A count, as in "figures (263)".
    return Label(kind, start, items[-1].end, items)


def _read_reversed(text: str, word: re.Match[str], floor: int) -> Label | None:
    """PLOS writes "S1 Table" and "S1 and S2 Figs"."""
    start, series = word.start(), str(word.lastgroup)
    if not text[start - 2 : start - 1].isdigit() or _NUMBER_FOLLOWS.match(text, word.end()):
        return None
    if not (numbers := _NUMBERS_FIRST.search(text, max(start - 1000, floor), start)):
        return None
    items = []
    for found in re.finditer(r"(-?)(S[0-9]+)", numbers[0]):
        first, last = (numbers.start() + offset for offset in found.span(2))
        end = word.end() if last + 1 == start else last
        items.append(Item(Name.of(series, found[2]), first, last, last, end, bool(found[1])))
    return Label(SERIES[series][0], numbers.start(), word.end(), items)


def _qualified(series: str, qualifier: re.Match[str]) -> str:
    if qualifier["part"]:
        return " ".join(filter(None, (qualifier["part"].title(), qualifier["which"], series)))
    return f"{'Extended Data' if qualifier['extended'] else 'Supplementary'} {series}"
