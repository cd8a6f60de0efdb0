"""The numbers after a label's word, such as "2a-c, 3 and S1"."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from attestary.domain.linking.crossrefs.names import Name
from attestary.domain.linking.graph import Kind

_NUMBER = r"(?:[A-Z]{1,2}[.-]?)?[0-9]{1,3}(?:\.[0-9]{1,3}){0,4}(?![0-9])"
_ROMAN = r"[IVX]{1,6}(?:-[A-H])?\b"
_PANELS = (
    r"(?!-S\d)(?:-?[A-Za-z](?:[ivx]{1,3}|\d)?['′]{0,2}(?![^\W\d])|[a-h]{2,4}\b"
    r"| ?\( ?[A-Za-z](?: ?[,-] ?[A-Za-z]){0,8} ?\)"
    r"|,? ?[A-Z](?= (?:and|to) [A-Z]\b|, ?[A-Z]\b|[-,;)]))"
    r"(?:(?: ?[,&-] ?|,? (?:and|to) )"
    r"(?:[A-Za-z]['′]{0,2}(?=[],;:.)-]|$| [^a-z]| and | to )|[b-zB-Z]\b(?!\.\w))(?<!e(?=\.g))(?<!i(?=\.e))){0,12}"
)
_ITEM = re.compile(
    rf"(?P<open>[(\[] ?)?(?P<number>{_NUMBER}|{_ROMAN}|[A-Z]\b(?!\.\w))(?P<panels>{_PANELS})?(?(open)(?: ?[])])?)"
)
_SEPARATOR = re.compile(
    r" {0,2}(?:(?P<range>--?|~|to|through|(?<= )(?:bis|à|al?|até|tot|till?|по|до)(?= )|[至到〜])"
    r"|[,;]? ?(?:and|&|or|(?<= )(?:und|oder|et|ou|y|e|en|och|og|dan|ve|и)(?= )|[和与及と])|(?P<comma>[,;])) {0,2}"
)
_ENDS_CLEANLY = re.compile(r" ?(?:[\u3041-\u9fff]|[]);:]|[,.](?!\d{3}|\d+ ?%)|$|-\d|(?:and|or|to|&) )")
_UNIT = re.compile(r" ?(?:%|°|[kcmnμµ]?[mlLgMs]\b|(?:h|min|days?|years?|times|fold)\b)")
# eLife numbers the supplements of each figure: "Figure 1-figure supplement 2".
_CHILD = re.compile(
    r"(?i)(?:[ ,]?-{0,2} ?(?P<supplement>(?:figure )?supplements?) ?(?=\d)"
    r"| ?--? ?(?:source (?:data|code)|video|animation))"
)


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


def read_items(text: str, position: int, series: str, kind: Kind, is_plural: bool) -> Iterator[Item]:
    base, ends_range, number = series, False, ""
    found = _ITEM.match(text, position)
    while found and _suits(found, kind):
        prefix = number[:1] if ends_range and number[:1].isalpha() and found["number"].isdigit() else ""  # "S1-4"
        number = prefix + found["number"]
        if child := _CHILD.match(text, found.end()):
            found = _ITEM.match(text, child.end())
            if not child["supplement"] or not found:
                return
            series, is_plural = f"{base} {number} supplement", child["supplement"].endswith("s")
            number = found["number"]
        start, end = found.span("number")
        yield Item(Name.of(series, number), start, end, max(end, found.end("panels")), found.end(), ends_range)
        separator = _SEPARATOR.match(text, found.end())
        following = separator and _ITEM.match(text, separator.end())
        if not (separator and following and _continues(found, separator, following, is_plural)):
            return
        found, ends_range = following, bool(separator["range"])


def _suits(item: re.Match[str], kind: Kind) -> bool:
    """Only appendices go by a bare letter, and "in cross section (21)" names no section."""
    number = item["number"]
    if number.isalpha() and (item["open"] or (kind != "app" and number.strip("IVX"))):
        return False
    return number[0] != "0" and not (item["open"] and kind in ("sec", "app"))


def _continues(last: re.Match[str], separator: re.Match[str], item: re.Match[str], is_plural: bool) -> bool:
    """Whether the next number belongs to the label, as in "Figs. 1, 2", or to the sentence, as in "Fig. 1, 20 mice"."""
    text, number = item.string, item["number"]
    is_panel = bool(last["panels"]) and number[0].isalpha() and number[0] != "S"  # "5D-D2"
    if _shape(last) != _shape(item) or is_panel or (not item["panels"] and _UNIT.match(text, item.end())):
        return False
    is_delimited = bool(item["panels"] or item["open"] or _ENDS_CLEANLY.match(text, item.end()))
    if ";" in separator[0]:
        return is_plural and is_delimited
    is_next = last["number"].isdigit() and number == str(int(last["number"]) + 1) and not separator["comma"]
    return is_plural or is_delimited or is_next


def _shape(item: re.Match[str]) -> tuple[bool, bool, bool]:
    return item["number"].isalpha(), "." in item["number"], bool(item["open"])
