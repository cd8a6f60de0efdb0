"""What cross-references point at: captions, numbered equations, headings and appendices."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from attestary.domain.linking.bibliography.names import key_of
from attestary.domain.linking.crossrefs.captions import Neighbours, is_beside_its_object, is_caption
from attestary.domain.linking.crossrefs.labels import Label, find_labels
from attestary.domain.linking.crossrefs.names import Name
from attestary.domain.linking.graph import Kind
from attestary.domain.linking.paragraphs import BOLD, OBJECT, Place
from attestary.domain.linking.passages import Passage, fold

_EQUATION_NUMBER = re.compile(
    r"(?:[(\[](?:Eq(?:uation|n)?\.? ?)?|Eq(?:uation|n)?\.? ?\(?)"
    r"((?:[A-Z][.-]?)?\d{1,3}(?:\.\d{1,3})?[a-z]?)[])]?\s{0,4}$"
)
_LETTERS = re.compile(r"([IVX]{1,5}|[A-H])\.(?:\s|$)")
_SECTION_NUMBER = re.compile(
    r"\s{0,4}((?:\d{1,2}|[A-Z](?=\.\d))(?:\.\d{1,2}){0,4}|[IVX]{1,5}(?=\.|$))(?:[.)]?\s|\.?$|\.(?=[A-Z]))"
)


_APPENDICES = re.compile(r"(?i)[\W\d]{0,6}(?:appendix|appendices|annexes|anhang|anexos)\W{0,3}$")
_APPENDIX_LETTER = re.compile(r"\s{0,4}([A-Z])(?:[.:)]|\s+-|\t|$)")


class Anchor(Struct, frozen=True):
    kind: Kind
    names: tuple[Name, ...]  # One plate may hold "Figures 1-3".
    place: Place  # Of its own label, which is not a mention of it.
    is_styled: bool  # Word marks it as a caption or heading, so it outranks a look-alike.
    is_placed: bool = False  # It stands beside its picture or table, so it outranks a line in a list of captions.
    panel: str = ""  # That of "Table 1a", which is only a part of Table 1.
    wording: str = ""  # The first letters after its label.
    id: str = ""  # Given once the look-alikes are out.


class Anchors(NamedTuple):
    targets: list[Anchor]
    labels: set[tuple[int, int]]  # Where their own labels begin, and those of their copies.


def find_anchors(passages: Sequence[Passage], labels: Mapping[int, list[Label]]) -> Anchors:
    padded = [*passages[:1], *passages, *passages[-1:], *passages[-1:]]
    found = [
        anchor
        for at, passage in enumerate(passages)
        for anchor in _anchors_in(Neighbours(*padded[at : at + 4]), labels.get(passage.index, []))
    ]
    found += [*_lettered_subsections(passages), *_lettered_appendices(passages)]
    namesakes: dict[tuple[Name, str], list[Anchor]] = defaultdict(list)
    for anchor in found:
        namesakes[anchor.names[0], anchor.panel].append(anchor)
    kept = {anchor for alike in namesakes.values() for anchor in _without_look_alikes(alike)}
    styled = {anchor.names[0] for anchor in kept if anchor.is_styled}
    kept = {
        one for one in kept if one.is_styled or one.is_placed or one.names[0] not in styled
    }  # "Figure 1A: The left…"
    wordings = {(anchor.names[0], anchor.wording) for anchor in kept}
    own = [one for one in found if one in kept or one.is_styled or (one.names[0], one.wording) in wordings]
    counts: Counter[Kind] = Counter()
    targets = []
    for anchor in (one for one in found if one in kept):
        counts[anchor.kind] += 1
        targets.append(replace(anchor, id=f"{anchor.kind}{counts[anchor.kind]}"))
    return Anchors(targets, {anchor.place[:2] for anchor in own if anchor.place.end})


def _anchors_in(around: Neighbours, labels: list[Label]) -> Iterator[Anchor]:
    passage = around.passage
    source, text = passage.source, passage.baseline
    is_styled = source.role in ("caption", "heading")
    start = Place(passage.index, 0, 0)
    if source.number and (automatic := next(find_labels(fold(source.number)), None)):
        own = labels[0] if labels and labels[0].start < 3 else None
        wording = _wording(text, own.end if own else 0)
        yield Anchor(automatic.kind, (automatic.items[0].name,), start, True, wording=wording)
    elif captions := [label for label in labels if is_caption(around, label)]:
        for label in captions:
            first = label.items[0]
            yield Anchor(
                kind=label.kind,
                names=_names(label, text),
                place=Place(passage.index, label.start, label.end),
                is_styled=is_styled,
                is_placed=is_beside_its_object(around, label),
                panel=key_of(text[first.number_end : first.panels_end]),
                wording=_wording(text, label.end),
            )
    elif number := _section_number(passage):
        yield Anchor("sec", (Name("Section", number),), start, is_styled, wording=_wording(text, 0))
    elif number := _equation_number(passage, around.previous):
        whole = [number[:-1]] if number.endswith("a") else []  # Equation 3 begins at (3a).
        place = Place(passage.index, labels[-1].start, labels[-1].end) if labels and labels[-1].kind == "eq" else start
        yield Anchor("eq", tuple(Name.of("Equation", one) for one in (number, *whole)), place, OBJECT in text)


def _lettered_subsections(passages: Sequence[Passage]) -> Iterator[Anchor]:
    """IEEE calls heading "B." under heading "II." Section II-B."""
    section = ""
    for passage in passages:
        if passage.source.role == "heading" and (mark := _LETTERS.match(passage.source.number or passage.text)):
            if not mark[1].strip("IVX"):
                section = mark[1]
            elif section:
                yield Anchor("sec", (Name("Section", f"{section}-{mark[1]}"),), Place(passage.index, 0, 0), True)


def _names(label: Label, text: str) -> tuple[Name, ...]:
    names = [label.items[0].name]
    for item in label.items[1:]:
        names += [*(names[-1].up_to(item.name) if item.ends_range else ()), item.name]
    return tuple(dict.fromkeys([*names, label.items[0].part(text)]))


def _section_number(passage: Passage) -> str | None:
    source = passage.source
    if source.role != "heading" and (source.container != "body" or len(source.text) > 100):
        return None
    found = _SECTION_NUMBER.match(source.number or passage.text)
    if not found:
        return None
    # With no heading style, it takes bold type or a number such as "2.1" to tell a heading from a list item.
    is_typed_heading = all(mark & BOLD for mark in source.marks[-3:]) or (
        "." in found[1] and passage.text[found.end() :][:1].isupper()
    )
    return re.sub(r"(?<=[A-Z])\.", "", found[1]) if source.role == "heading" or is_typed_heading else None


def _equation_number(passage: Passage, previous: Passage) -> str | None:
    text = passage.baseline
    if OBJECT in text and len(text.strip()) < 4:
        text += passage.source.number
    found = _EQUATION_NUMBER.search(text, max(len(text) - 16, 0))
    if not found:
        return None
    formula = text[: found.start()]
    if not formula.strip():  # The number has a cell of its own, beside the equation.
        return found[1] if OBJECT in previous.text or "=" in previous.text else None
    is_displayed = formula.rstrip(" ,.").endswith((OBJECT, "\t")) or formula.endswith("   ")
    is_typed = len(formula) < 200 and "=" in formula and not re.search(r"(?:[a-z]{3,} ){3}", formula)
    return found[1] if is_displayed or is_typed else None


def _without_look_alikes(alike: list[Anchor]) -> list[Anchor]:
    """Of those with one label. A list of captions or a typed table of contents comes before what it repeats."""
    alike = [one for one in alike if one.is_styled] or alike
    if alike[0].kind == "eq":
        return alike
    alike = [one for one in alike if one.is_placed] or alike
    worded = [one for one in alike if one.wording] or alike
    return list({one.wording: one for one in worded}.values())


def _wording(text: str, start: int) -> str:
    return re.sub(r"\d", "", key_of(text[start : start + 60]))[:24]


def _lettered_appendices(passages: Sequence[Passage]) -> Iterator[Anchor]:
    """Under the heading "Appendices", the heading "A: Survey" is Appendix A."""
    is_under = False
    for passage in (one for one in passages if one.source.role == "heading"):
        is_under = is_under or bool(_APPENDICES.match(passage.text))
        if is_under and (mark := _APPENDIX_LETTER.match(passage.source.number or passage.text)):
            yield Anchor("app", (Name("Appendix", mark[1]),), Place(passage.index, 0, 0), False)
