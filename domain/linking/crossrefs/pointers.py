"""Cross-references in the text, matched with their anchors."""

import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from attestary.domain.linking.crossrefs.anchors import Anchor, find_anchors
from attestary.domain.linking.crossrefs.captions import is_continuation
from attestary.domain.linking.crossrefs.items import Item
from attestary.domain.linking.crossrefs.labels import Label, find_labels
from attestary.domain.linking.crossrefs.names import Name
from attestary.domain.linking.graph import Kind
from attestary.domain.linking.mentions import Mention, Verdict
from attestary.domain.linking.paragraphs import Place
from attestary.domain.linking.passages import Passage
from attestary.domain.linking.settings import Extent, LinkSettings

_WORK_BEFORE = re.compile(
    r"(?:\b[Tt]heir |\b(?:his|her) |\b(?:1[5-9]|20)\d\d[a-z]?(?:: ?(?:\d{1,4}, )?|\)?'s )"
    r"|\b[Pp]l(?:\.|ate) ?[\dIVXL]{1,5}, |\[\d{1,4}, )$"
)
_WORK_BEFORE_LOWER_CASE = re.compile(r"\b(?:1[5-9]|20)\d\d[a-z]?(?:, p\. ?\d{1,4})?\)?(?:, ?| \()$")
_WORK_AFTER = re.compile(
    r",? (?:therein|(?:in|of|from) (?:that (?:paper|study|work)|[Rr]efs?\b|reference |\[\d"
    r"|the [Ss]upp(?:l|orting)"
    r"|(?:[a-z]{2,3} )?[A-Z][\w'-]{1,30}(?: et al| (?:and|&) [A-Z][\w'-]{1,30},? \(?\d{4}|,? \(?\d{4})))"
)
_WORK_BEFORE_SECTION = re.compile(r"\b(?:1[5-9]|20)\d\d[a-z]?\),? $")
# Too weak to hold back a link, but enough to raise no alarm: "section 230 of the Act", "the Act, section 5".
_NAME_AFTER = re.compile(
    r"(?:\(\w{1,3}\)){0,3},? (?:of|in|des|der) (?:the |their )?(?:[A-Z]|standard|book|paper|report)"
)
_NAME_BEFORE = re.compile(
    r"(?:\b(?:Act|Code|Law|Regulations?|Directive|Constitution|U\.S\.C\.|C\.F\.R\.|[A-Z]{3,})|\d\]"
    r"|\b[Ss]upp(?:lement\w{0,3}|orting)(?: materials?| information)?),? \(?$"
)
_CHAPTER_CAPTION = re.compile(
    r"\s{0,4}(?:Fig(?:ur[ae]|\.)|Table|Abbildung|Tabelle|[图表図])\s?(\d{1,2})[-\u2011](\d{1,2})\b"
)
_CHAPTER_HYPHEN = re.compile(r"(?<=\d)[-\u2011](?=\d)")
# These words are as often plain nouns, so they point only at what the manuscript has.
_EVERYDAY_SERIES = ("Chart", "Plate", "Map", "Box", "Exhibit")


class CrossReferences(NamedTuple):
    anchors: list[Anchor]
    mentions: list[Mention]
    elsewhere: int  # How many point into a supplement or another work, and so could not be checked.


class _Targets:
    def __init__(self, anchors: Sequence[Anchor], passages: Sequence[Passage]) -> None:
        self._by_name: dict[Name, list[Anchor]] = defaultdict(list)
        for anchor in anchors:
            for name in anchor.names:
                self._by_name[name].append(anchor)
        self._chapters = [one.index for one in passages if one.source.role == "heading" and one.source.level == 1]
        self.series = {name.series for name in self._by_name}
        # Where each chapter counts from 1, the first label is there twice.
        self._restarts = {name.series for name in self._by_name if name.number == "1" and self._wholes(name)[1:]}

    def named(self, name: Name, paragraph: int) -> tuple[list[str], list[str]]:
        """The ids of the targets that fit, and of their parts."""
        if name not in self._by_name and name.series == "Appendix" and name.is_supplementary:
            name = Name("Section", name.number)  # "Appendix A.1" is a section.
        wholes, parts = self._wholes(name), [one for one in self._by_name.get(name, []) if one.panel]
        if name.series in self._restarts and (chapter := bisect(self._chapters, paragraph)):
            wholes = [one for one in wholes if bisect(self._chapters, one.place.paragraph) == chapter] or wholes
        return [one.id for one in wholes or parts[:1]], [one.id for one in parts]

    def _wholes(self, name: Name) -> list[Anchor]:
        return [one for one in self._by_name.get(name, []) if not one.panel or name != one.names[0]]


def find_cross_references(passages: Sequence[Passage], settings: LinkSettings) -> CrossReferences:
    extents = extents_of(settings)
    by_chapter = _counts_by_chapter(passages)
    labels = {p.index: list(find_labels(_with_dotted_numbers(p) if by_chapter else p.baseline)) for p in passages}
    found, own_labels = find_anchors([one for one in passages if one.source.container != "margin"], labels)
    anchors = [anchor for anchor in found if extents[anchor.kind] != "off"]
    targets = _Targets(anchors, passages)
    judged = [
        mention
        for passage in passages
        for label in labels.get(passage.index, ())
        if extents[label.kind] != "off"
        and (passage.index, label.start) not in own_labels
        and not is_continuation(passage, label)
        for mention in _mentions(passage, label, targets, extents[label.kind])
    ]
    return CrossReferences(anchors, [mention for mention in judged if mention], judged.count(None))


def extents_of(settings: LinkSettings) -> dict[Kind, Extent]:
    return {
        "fig": settings.figures,
        "tbl": settings.tables,
        "eq": settings.equations,
        "sec": settings.sections,
        "alg": settings.algorithms,
        "lst": settings.listings,
        "app": settings.appendices,
    }


def _with_dotted_numbers(passage: Passage) -> str:
    """Where captions count by chapter, as Word's "Figure 2-1" does, a hyphen makes no range."""
    letters = list(passage.baseline)
    for hyphen in _CHAPTER_HYPHEN.finditer(passage.source.text):
        letters[hyphen.start()] = "."
    return "".join(letters)


def _mentions(passage: Passage, label: Label, targets: _Targets, extent: Extent) -> Iterator[Mention | None]:
    """None for one that lies in some other file, so that its absence is no fault."""
    is_foreign = _is_in_another_work(passage, label)
    for position, item in enumerate(label.items):
        name = item.name
        fitting, parts = targets.named(item.part(passage.text), passage.index)
        if not fitting:
            fitting, parts = targets.named(name, passage.index)
        if fitting and is_foreign:
            verdict = Verdict.held(fitting, f"This seems to be {name} of another work.")
        elif fitting:
            verdict = Verdict.among(fitting, f"{len(fitting)} places are labelled {name}.")
        elif name.series in _EVERYDAY_SERIES:
            continue
        elif is_foreign or name.is_supplementary or _may_be_in_another_work(passage, label):
            yield None
            continue
        elif name.series in targets.series:
            verdict = Verdict.unmatched(f"The manuscript has no {name}.")
        else:
            verdict = Verdict.unmatched(f"No {name.series.lower()} in the manuscript carries a number.")
        inside = label.items[position - 1].name.up_to(name) if item.ends_range else []
        implied = (*parts, *(target for between in inside for target in targets.named(between, passage.index)[0][:1]))
        yield Mention(Place(passage.index, *_span(passage, label, item, extent)), label.kind, verdict, implied)


def _span(passage: Passage, label: Label, item: Item, extent: Extent) -> tuple[int, int]:
    if extent == "number":
        return item.start, item.number_end
    if extent == "full" and item is label.items[0]:
        return label.start, item.end
    return item.start, item.panels_end


def _is_in_another_work(passage: Passage, label: Label) -> bool:
    before = passage.before(label.start)
    is_lower_case = passage.text[label.start].islower()
    return bool(
        _WORK_BEFORE.search(before)
        or (is_lower_case and _WORK_BEFORE_LOWER_CASE.search(before))
        or (label.kind == "sec" and _WORK_BEFORE_SECTION.search(before))
        or _WORK_AFTER.match(passage.text, label.end)
    )


def _counts_by_chapter(passages: Sequence[Passage]) -> bool:
    """A plate's "Figures 1-3" has neither a falling range nor a namesake."""
    numbers = {(int(found[1]), int(found[2])) for one in passages if (found := _CHAPTER_CAPTION.match(one.source.text))}
    return any(second <= first for first, second in numbers) or len({first for first, _ in numbers}) < len(numbers)


def _may_be_in_another_work(passage: Passage, label: Label) -> bool:
    if _NAME_AFTER.match(passage.text, label.end) or re.search(r"\b\d{4}[a-z]?, $", passage.before(label.start, 8)):
        return True
    is_cited = passage.source.container == "note" or passage.text[label.start] == "§"
    return label.kind in ("sec", "app") and (is_cited or bool(_NAME_BEFORE.search(passage.before(label.start))))
