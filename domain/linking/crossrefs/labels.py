"""Labels such as "Figs. 2a and 3" or "Supplementary Table S1", which name targets in captions and in the text alike."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from attestary.domain.linking.graph import Kind
from attestary.domain.linking.passages import lower

# For each series that is numbered on its own: its kind, and the words for it.
_SERIES: dict[str, tuple[Kind, str]] = {
    "Figure": ("fig", r"fig(?:ure|ura)?s?|abb(?:ildung(?:en)?)?|рис(?:унок)?"),
    "Scheme": ("fig", r"schemes?"),
    "Chart": ("fig", r"charts?"),
    "Plate": ("fig", r"plates?"),
    "Map": ("fig", r"maps?"),
    "Box": ("fig", r"box(?:es)?"),
    "Table": ("tbl", r"tab(?:le|la|ela|elle|ella)?s?|tableaux?|tbls?|табл(?:ица)?"),
    "Equation": ("eq", r"eq(?:uation|n|u)?s?|formula[es]?"),
    "Section": ("sec", r"sub-?sections?|sec(?:tion|t)?s?|chap(?:ter)?s?|§§?"),
    "Algorithm": ("alg", r"alg(?:orithm|o)?s?"),
    "Listing": ("lst", r"listings?"),
    "Appendix": ("app", r"appendix(?:es)?|appendices|annex(?:es)?"),
}
_WORD = re.compile("|".join(f"(?P<{name}>{words})" for name, (_, words) in _SERIES.items()), re.IGNORECASE)
# The same without groups or case, which lets the search skip ahead many times faster.
_LOWER_CASE_WORD = re.compile(rf"(?:{'|'.join(words for _, words in _SERIES.values())})(?![^\W\d])")
_QUALIFIER = re.compile(
    r"(?i)\b(?:(?P<extended>extended(?: data)?)|(?P<part>appendix|box)(?: (?P<which>\w{1,2})(?=-))?"
    r"|supp(?:l?|lement|lementa(?:ry|l)|orting)\.?(?: (?:information|materials?|data|online))?|online(?: resource)?"
    r"|(?-i:SI(?: Appendix)?|ESM)|additional file \d{1,2}:)[ ,:-]{0,2}$"
)
_NUMBER = r"(?:[A-Z]{1,2}[.-]?)?[0-9]{1,3}(?:\.[0-9]{1,3}){0,4}(?![0-9])"
_ROMAN = r"[IVX]{1,6}(?:-[A-H])?\b"
_PANELS = (
    r"(?:-?[A-Za-z](?:[ivx]{1,3}|\d)?['′]{0,2}(?![^\W\d])|[a-h]{2,4}\b| ?\( ?[A-Za-z](?: ?[,-] ?[A-Za-z]){0,8} ?\)"
    r"|,? ?[A-Z](?= (?:and|to) [A-Z]\b|, ?[A-Z]\b|[-,;)]))"
    r"(?:(?: ?[,&-] ?|,? (?:and|to) )"
    r"(?:[A-Za-z]['′]{0,2}(?=[],;:.)-]|$| [^a-z]| and | to )|[b-zB-Z]\b(?!\.\w))(?<!e(?=\.g))(?<!i(?=\.e))){0,12}"
)
_ITEM = re.compile(
    rf"(?P<open>[(\[] ?)?(?P<number>{_NUMBER}|{_ROMAN}|[A-Z]\b(?!\.\w))(?P<panels>{_PANELS})?(?(open)(?: ?[])])?)"
)
_NUMBERS_FIRST = re.compile(r"\bS\d{1,3}(?:(?:, |,? and |-)S\d{1,3}){0,9} $")
_NUMBER_FOLLOWS = re.compile(r"\.? ?S?\d")
_GAP = re.compile(r"\.?\s{0,3}")
_SEPARATOR = re.compile(r" {0,2}(?:(?P<range>--?|to|through)|[,;]? ?(?:and|&|or)|(?P<comma>[,;])) {0,2}")
_ENDS_CLEANLY = re.compile(r" ?(?:[]);:]|[,.](?!\d{3}|\d+ ?%)|$|-\d|(?:and|or|to|&) )")
_UNIT = re.compile(r" ?(?:%|°|[kcmnμµ]?[mlLgMs]\b|(?:h|min|days?|years?|times|fold)\b)")
# eLife numbers the supplements of each figure: "Figure 1-figure supplement 2".
_CHILD = re.compile(
    r"(?i)(?:[ ,]?-{0,2} ?(?P<supplement>(?:figure )?supplements?) ?(?=\d)"
    r"| ?--? ?(?:source (?:data|code)|video|animation))"
)


class Name(NamedTuple):
    series: str  # "Figure", "Supplementary Table", "Figure 1 supplement" and so on.
    number: str

    def __str__(self) -> str:
        return f"{self.series} {self.number}"

    @property
    def is_supplementary(self) -> bool:
        return self.series not in _SERIES or (self.number[0].isalpha() and self.number[-1].isdigit())


class Item(NamedTuple):
    name: Name
    start: int  # Of the number.
    number_end: int
    panels_end: int
    end: int  # Past any closing bracket.
    ends_range: bool = False

    def part(self, text: str) -> Name:
        """With its first letter, for "Table 1a" may have a caption of its own."""
        letter = text[self.number_end : self.panels_end][:1].lower()
        return Name(self.name.series, self.name.number + letter) if letter.isalpha() else self.name


class Label(NamedTuple):
    kind: Kind
    start: int
    items: list[Item]

    @property
    def end(self) -> int:
        return self.items[-1].end


def find_labels(text: str) -> Iterator[Label]:
    floor = 0
    for found in _LOWER_CASE_WORD.finditer(lower(text)):
        start = found.start()
        # A lost space, as in "seeFig. 2", is forgiven.
        begins_word = not text[start - 1 : start].isalpha() or (text[start - 1].islower() and text[start].isupper())
        word = _WORD.fullmatch(text, *found.span()) if begins_word and start >= floor else None
        if word and (label := _read_reversed(text, word, floor) or _read_label(text, word, floor)):
            yield label
            floor = label.end


def numbers_between(first: Name, last: Name) -> list[Name]:
    """What a range holds besides its ends."""
    low, high = (re.fullmatch(r"(.*?)([0-9]+)", name.number) for name in (first, last))
    if not low or not high or low[1] != high[1] or first.series != last.series:
        return []
    return [Name(first.series, f"{low[1]}{number}") for number in range(int(low[2]) + 1, int(high[2]))[:100]]


def _read_reversed(text: str, word: re.Match[str], floor: int) -> Label | None:
    """PLOS writes "S1 Table" and "S1 and S2 Figs"."""
    start, series = word.start(), word.lastgroup or "Section"
    if not text[start - 2 : start - 1].isdigit() or _NUMBER_FOLLOWS.match(text, word.end()):
        return None
    numbers = _NUMBERS_FIRST.search(text, max(start - 60, floor), start)
    if not numbers:
        return None
    items = [
        Item(name_of(series, found[0]), *found.span(), found.end(), found.end(), text[found.start() - 1] == "-")
        for found in _ITEM.finditer(text, numbers.start(), start)
        if found["number"] == found[0]
    ]
    items[-1:] = [last._replace(end=word.end()) for last in items[-1:]]
    items[:1] = [first._replace(ends_range=False) for first in items[:1]]
    return Label(_SERIES[series][0], numbers.start(), items) if items else None


def _read_label(text: str, word: re.Match[str], floor: int) -> Label | None:
    series = word.lastgroup or "Section"
    kind = _SERIES[series][0]
    gap = _GAP.match(text, word.end())
    found = _ITEM.match(text, gap.end() if gap else word.end())
    if not found or not _suits(found, kind) or _is_next_sentence(word[0], text[word.end() : found.start()]):
        return None
    if found["open"] and found["open"][0] == "[" and not word[0].startswith(("Eq", "eq.", "EQ")):
        return None  # "formula [33]" cites a work.
    if kind == "app" and re.match(r"(?i)-(?:fig|tab)", text[found.end("number") : found.end("number") + 4]):
        return None
    start = word.start()
    if qualifier := _QUALIFIER.search(text, max(start - 40, floor), start):
        start, series = qualifier.start(), _qualified(series, qualifier)
    is_plural = (word[0].lower().endswith(("s", "x", "en", "§§")) and kind != "app") or word[0].lower().endswith("es")
    items = list(_read_items(text, found, series, kind, is_plural))
    return Label(kind, start, items) if items else None


def _is_next_sentence(word: str, gap: str) -> bool:
    """ "...in the table. 12 patients": a full stop after a whole word ends the sentence."""
    return (
        gap.startswith(".")
        and word.islower()
        and word.rstrip("s") in ("table", "figure", "section", "equation", "map", "plate")
    )


def _qualified(series: str, qualifier: re.Match[str]) -> str:
    if qualifier["part"]:
        return " ".join(filter(None, (qualifier["part"].title(), qualifier["which"], series)))
    return f"{'Extended Data' if qualifier['extended'] else 'Supplementary'} {series}"


def _read_items(text: str, found: re.Match[str] | None, series: str, kind: Kind, is_plural: bool) -> Iterator[Item]:
    base, ends_range, number = series, False, ""
    while found:
        prefix = number[:1] if ends_range and number[:1].isalpha() and found["number"].isdigit() else ""  # "S1-4"
        number = prefix + found["number"]
        if child := _CHILD.match(text, found.end()):
            found = _ITEM.match(text, child.end())
            if not child["supplement"] or not found:
                return
            series, is_plural = f"{base} {number} supplement", child["supplement"].endswith("s")
            number = found["number"]
        yield Item(
            name_of(series, number),
            *found.span("number"),
            max(found.end("panels"), found.end("number")),
            found.end(),
            ends_range,
        )
        separator = _SEPARATOR.match(text, found.end())
        following = separator and _ITEM.match(text, separator.end())
        if (
            not separator
            or not following
            or not _continues(found, separator, following, is_plural)
            or not _suits(following, kind)
        ):
            return
        found, ends_range = following, bool(separator["range"])


def name_of(series: str, number: str) -> Name:
    """ "Fig. S1", "Supplementary Fig. 1" and "Supplementary Fig. S1" are one figure; so are "A1" and "A.1"."""
    number = re.sub(r"(?<=[A-Z])[.-](?=\d)", "", number)
    if re.match(r"S\d", number):
        return Name(f"Supplementary {series.rpartition(' ')[2]}", number[1:])
    return Name(series.removeprefix("Appendix ") if re.match(r"[A-Z]\d", number) else series, number)


def _suits(item: re.Match[str], kind: Kind) -> bool:
    """Only appendices go by a bare letter, and "in cross section (21)" names no section."""
    number = item["number"]
    if number.isalpha() and (item["open"] or (kind != "app" and number.strip("IVX"))):
        return False
    return number[0] != "0" and not (item["open"] and kind in ("sec", "app"))


def _continues(last: re.Match[str], separator: re.Match[str], item: re.Match[str], is_plural: bool) -> bool:
    """Whether the next number belongs to the label, as in "Figs. 1, 2", or to the sentence, as in "Fig. 1, 20 mice"."""
    text = item.string
    if last["number"].isalpha() != item["number"].isalpha() or bool(last["open"]) != bool(item["open"]):
        return False
    if not item["panels"] and _UNIT.match(text, item.end()):
        return False
    if ("." in item["number"]) != ("." in last["number"]) or (
        item["number"][0].isalpha() and last["panels"] and item["number"][0] != "S"
    ):
        return False
    if ";" in separator[0]:
        return is_plural and bool(item["panels"] or _ENDS_CLEANLY.match(text, item.end()))
    is_next = last["number"].isdecimal() and item["number"] == str(int(last["number"]) + 1) and not separator["comma"]
    return is_plural or is_next or bool(item["panels"] or item["open"] or _ENDS_CLEANLY.match(text, item.end()))
