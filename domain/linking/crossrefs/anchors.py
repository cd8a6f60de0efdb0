"""What cross-references point at: captions, numbered equations, headings and appendices."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from msgspec import Struct
from msgspec.structs import replace

from attestary.domain.linking.crossrefs.labels import Label, find_labels
from attestary.domain.linking.crossrefs.names import Name
from attestary.domain.linking.graph import Kind
from attestary.domain.linking.paragraphs import BOLD, OBJECT, Place
from attestary.domain.linking.passages import Passage, fold

_CAPTION_GOES_ON = re.compile(r" {0,2}(?:[.:|\t\n-]|$)")
_CONTINUED = re.compile(r"(?i)\W{0,4}cont(?:inued|'d|d?\b)")
_EQUATION_NUMBER = re.compile(r"[(\[]((?:[A-Z][.-]?)?\d{1,3}(?:\.\d{1,3})?[a-z]?)[])]\s{0,4}$")
_LETTERS = re.compile(r"([IVX]{1,5}|[A-H])\.(?:\s|$)")
_SECTION_NUMBER = re.compile(
    r"\s{0,4}((?:\d{1,2}|[A-Z](?=\.\d))(?:\.\d{1,2}){0,4}|[IVX]{1,5}(?=\.|$))(?:[.)]?\s|\.?$|\.(?=[A-Z]))"
)


class Anchor(Struct, frozen=True):
    kind: Kind
    names: tuple[Name, ...]  # One plate may hold "Figures 1-3".
    place: Place  # Of its own label, which is not a mention of it.
    is_styled: bool  # Word marks it as a caption or heading, so it outranks a look-alike.
    id: str = ""  # Given once the look-alikes are out.


def find_anchors(passages: Sequence[Passage], labels: Mapping[int, list[Label]]) -> list[Anchor]:
    found = [
        anchor
        for previous, passage in pairwise([*passages[:1], *passages])
        for anchor in _anchors_in(passage, previous, labels.get(passage.index, []))
    ]
    found += _lettered_subsections(passages)
    styled = {name for anchor in found if anchor.is_styled for name in anchor.names}
    counts: Counter[Kind] = Counter()
    anchors = []
    for anchor in found:
        if anchor.is_styled or anchor.names[0] not in styled:
            counts[anchor.kind] += 1
            anchors.append(replace(anchor, id=f"{anchor.kind}{counts[anchor.kind]}"))
    return anchors


def is_continuation(passage: Passage, label: Label) -> bool:
    """A line such as "Table 2 (continued)" is neither a second caption nor a mention."""
    return label.start < 3 and bool(_CONTINUED.match(passage.text, label.end))


def _anchors_in(passage: Passage, previous: Passage, labels: list[Label]) -> Iterator[Anchor]:
    source, text = passage.source, passage.baseline
    is_styled = source.role in ("caption", "heading")
    start = Place(passage.index, 0, 0)
    if source.number and (automatic := next(find_labels(fold(source.number)), None)):
        yield Anchor(automatic.kind, (automatic.items[0].name,), start, True)
    elif labels and not text[: labels[0].start].strip(f" \t\n{OBJECT}") and _is_caption(passage, labels[0]):
        yield Anchor(
            labels[0].kind, _names(labels[0], text), Place(passage.index, labels[0].start, labels[0].end), is_styled
        )
    elif number := _section_number(passage):
        yield Anchor("sec", (Name("Section", number),), start, is_styled)
    elif number := _equation_number(passage, previous):
        whole = [number[:-1]] if number.endswith("a") else []  # Equation 3 begins at (3a).
        yield Anchor("eq", tuple(Name.of("Equation", one) for one in (number, *whole)), start, OBJECT in text)


def _lettered_subsections(passages: Sequence[Passage]) -> Iterator[Anchor]:
    """IEEE calls heading "B." under heading "II." Section II-B."""
    section = ""
    for passage in passages:
        if passage.source.role == "heading" and (mark := _LETTERS.match(passage.source.number or passage.text)):
            if not mark[1].strip("IVX"):
                section = mark[1]
            elif section:
                yield Anchor("sec", (Name("Section", f"{section}-{mark[1]}"),), Place(passage.index, 0, 0), True)


def _is_caption(passage: Passage, label: Label) -> bool:
    """Captions read "Figure 1. Sites" or "Figure 1 Sites", and prose "Figure 1 shows"."""
    role, end = passage.source.role, label.items[-1].number_end
    if is_continuation(passage, label):
        return False
    if role == "caption" or (role == "heading" and not passage.text[label.end :].lstrip()[:1].islower()):
        return True
    rest = passage.text[label.end : label.end + 20].strip()
    if passage.source.container == "table" and not rest:
        return False
    if label.kind in ("sec", "app", "eq") and len(passage.text) > 150:
        return False
    is_set_off = passage.has(BOLD, label.start) and not passage.has(BOLD, end + 2) and not rest[:1].islower()
    return bool(_CAPTION_GOES_ON.match(passage.text, label.end)) or rest[:1].isupper() or is_set_off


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
