"""Cross-references in the text, matched with their anchors."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from attestary.domain.linking.crossrefs.anchors import Anchor, find_anchors, is_continuation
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
_FIRST_OF_CHAPTER = re.compile(r"(?:Figure|Fig\.|Table)\s\d{1,2}[-\u2011]1\b")
_CHAPTER_HYPHEN = re.compile(r"(?<=\d)[-\u2011](?=\d)")
# These words are as often plain nouns, so they point only at what the manuscript has.
_EVERYDAY_SERIES = ("Chart", "Plate", "Map", "Box", "Exhibit")


def find_cross_references(passages: Sequence[Passage], settings: LinkSettings) -> tuple[list[Anchor], list[Mention]]:
    extents: dict[Kind, Extent] = {
        "fig": settings.figures,
        "tbl": settings.tables,
        "eq": settings.equations,
        "sec": settings.sections,
        "alg": settings.algorithms,
        "lst": settings.listings,
        "app": settings.appendices,
    }
    by_chapter = any(_FIRST_OF_CHAPTER.match(passage.source.text) for passage in passages)
    labels = {p.index: list(find_labels(_with_dotted_numbers(p) if by_chapter else p.baseline)) for p in passages}
    anchors = [anchor for anchor in find_anchors(passages, labels) if extents[anchor.kind] != "off"]
    by_name: dict[Name, list[str]] = defaultdict(list)
    for anchor in anchors:
        for name in anchor.names:
            by_name[name].append(anchor.id)
    own_labels = {anchor.place.paragraph: anchor.place.end for anchor in anchors}
    mentions = [
        mention
        for passage in passages
        for label in labels.get(passage.index, ())
        if extents[label.kind] != "off"
        and label.start >= own_labels.get(passage.index, 0)
        and not is_continuation(passage, label)
        for mention in _mentions(passage, label, by_name, extents[label.kind])
    ]
    return anchors, mentions


def _with_dotted_numbers(passage: Passage) -> str:
    """Where captions count by chapter, as Word's "Figure 2-1" does, a hyphen makes no range."""
    letters = list(passage.baseline)
    for hyphen in _CHAPTER_HYPHEN.finditer(passage.source.text):
        letters[hyphen.start()] = "."
    return "".join(letters)


def _mentions(passage: Passage, label: Label, by_name: dict[Name, list[str]], extent: Extent) -> Iterator[Mention]:
    is_foreign = _is_in_another_work(passage, label)
    for position, item in enumerate(label.items):
        name, targets = item.name, by_name.get(item.part(passage.text)) or by_name.get(item.name, [])
        if not targets and name.series == "Appendix":  # "Appendix A.1" is a section.
            targets = by_name.get(Name("Section", name.number), []) if name.is_supplementary else []
        if not targets and (is_foreign or name.is_supplementary or name.series in _EVERYDAY_SERIES):
            continue  # It lies in some other file, so its absence is no fault.
        if not targets:
            verdict = Verdict.unmatched(f"The manuscript has no {name}.")
        elif is_foreign:
            verdict = Verdict.held(targets, f"This seems to be {name} of another work.")
        elif len(targets) > 1:
            verdict = Verdict.doubtful(targets, f"{len(targets)} places are labelled {name}.")
        else:
            verdict = Verdict.ready(targets[0])
        inside = label.items[position - 1].name.up_to(name) if item.ends_range else []
        implied = tuple(target for between in inside for target in by_name.get(between, [])[:1])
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
        or _WORK_AFTER.match(passage.text, label.end)
    )
