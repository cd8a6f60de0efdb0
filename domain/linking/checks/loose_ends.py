"""Mentions that reach nothing, and targets that nothing reaches."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from attestary.domain.linking.bibliography.entries import Entry
from attestary.domain.linking.bibliography.names import PARTICLES, WORD, key_of
from attestary.domain.linking.checks.faults import Fault, listing
from attestary.domain.linking.citations.attributions import CONJUNCTIONS
from attestary.domain.linking.crossrefs.anchors import Anchor
from attestary.domain.linking.graph import TARGET_TYPES
from attestary.domain.linking.mentions import Mention, reached_by
from attestary.domain.linking.paragraphs import Paragraph, text_at

_NAME = re.compile(r"[A-ZÀ-Ž][\w-]+")
_SMALL_WORDS = CONJUNCTIONS | PARTICLES - {"al"}  # Citations that differ only in these are one.
NEVER_REACHED = ("_never_cited", "_never_mentioned")  # How the codes of such findings end.
SETTLED_BY_A_LINK = ("ambiguous_", "citation_without_", "cross_reference_without_", "stale_")  # How their codes begin.


def loose_mentions(mentions: Sequence[Mention], paragraphs: Sequence[Paragraph], has_list: bool) -> Iterator[Fault]:
    loose = [mention for mention in mentions if mention.verdict.status in ("unmatched", "low_confidence")]
    if not has_list and (citations := [mention.place for mention in loose if mention.kind == "cite"]):
        yield Fault(
            "no_bibliography", "No bibliography was found. Put a heading such as “References” above it.", citations
        )
    lost = [
        one
        for one in loose
        if _code(one) == "citation_without_reference" and text_at(paragraphs, one.place).isdecimal()
    ]
    if has_list and len(numbers := sorted({int(text_at(paragraphs, one.place)) for one in lost})) > 3:
        text = f"The bibliography lacks the references {listing(list(map(str, numbers)))}. It may be cut short."
        yield Fault("citation_without_reference", text, [one.place for one in lost])
        loose = sorted({*loose} - {*lost}, key=lambda one: one.place)
    by_cause: dict[tuple[str, str | None, str], list[Mention]] = defaultdict(list)
    for mention in loose:
        text = text_at(paragraphs, mention.place) if mention.kind == "cite" else ""
        if (
            has_list or mention.kind != "cite" or re.search(r"[^\W\d]", text)
        ):  # A bare number says nothing about the work that the list should have.
            keys = (key_of(word.removesuffix("’s")) for word in WORD.findall(text))
            words = "".join(key for key in keys if key not in _SMALL_WORDS)
            by_cause[_code(mention), mention.verdict.reason, "" if mention.verdict.is_stale else words].append(mention)
    for (code, reason, _), alike in by_cause.items():
        words = f"“{text_at(paragraphs, alike[0].place)}”: " if alike[0].kind == "cite" else ""
        yield Fault(code, f"{words}{reason}", [mention.place for mention in alike])


def uncited_entries(
    entries: Sequence[Entry], mentions: Sequence[Mention], paragraphs: Sequence[Paragraph]
) -> Iterator[Fault]:
    cited = reached_by(mentions)
    uncited = [entry for entry in entries if entry.id not in cited]
    unexplained = {entry.byline.surnames[0] for entry in uncited} - {
        one.byline.surnames[0] for one in entries if one.id in cited
    }
    named = unexplained & _names_outside(entries, paragraphs) if unexplained else set()
    if _is_misread(entries, len(uncited), len(named), has_citations=bool(mentions)):
        yield Fault(
            "citation_style_not_understood",
            f"Citations were recognised for only {len(entries) - len(uncited)} of {len(entries)} references. "
            "They may be in a style that is not understood, so no reference is reported as uncited.",
            [entries[0].place],
        )
        return
    near_misses = {one: mention for mention in mentions for one in mention.verdict.candidates if one not in cited}
    for entry in uncited:
        text = f"{entry.label} is never cited."
        if near := near_misses.get(entry.id):
            text += f" “{text_at(paragraphs, near.place)}” may mean it."
        elif entry.byline.is_personal and entry.byline.surnames[0] in named:
            text += " The text does have its author's name."
        yield Fault("reference_never_cited", text, [entry.place], entry.id)


def unmentioned_anchors(anchors: Sequence[Anchor], mentions: Sequence[Mention]) -> Iterator[Fault]:
    mentioned = reached_by(mentions)
    for kind in ("fig", "tbl", "alg", "lst"):
        captions = [anchor for anchor in anchors if anchor.kind == kind]
        unmentioned = [anchor for anchor in captions if anchor.id not in mentioned]
        code = f"{TARGET_TYPES[kind]}_never_mentioned"
        if len(unmentioned) > max(3, len(captions) / 2):  # It is the author's habit, not a slip.
            text = f"{len(unmentioned)} of the {len(captions)} {TARGET_TYPES[kind]}s are never mentioned in the text."
            yield Fault(code, text, [anchor.place for anchor in unmentioned], unmentioned[0].id)
            continue
        for anchor in unmentioned:
            yield Fault(
                code, f"{anchor.names[0]}{anchor.panel} is never mentioned in the text.", [anchor.place], anchor.id
            )


def _names_outside(entries: Sequence[Entry], paragraphs: Sequence[Paragraph]) -> set[str]:
    listed = {entry.place.paragraph for entry in entries}
    return set(_NAME.findall(" ".join(one.text for at, one in enumerate(paragraphs) if at not in listed)))


def _code(mention: Mention) -> str:
    if mention.verdict.is_stale:
        return "stale_citation"
    if mention.verdict.status == "low_confidence":
        return "ambiguous_citation" if mention.kind == "cite" else "ambiguous_cross_reference"
    return "citation_without_reference" if mention.kind == "cite" else "cross_reference_without_target"


def _is_misread(entries: Sequence[Entry], uncited: int, named: int, *, has_citations: bool) -> bool:
    """Hardly anything is cited, or the text names the authors of most entries that seem not to be."""
    count = len(entries)
    if uncited == count > 0:
        return count > 4 or not has_citations
    is_long = count > 25 or (count > 9 and entries[0].item.number is None)  # Numbers leave less to misread.
    return (is_long and uncited > 0.8 * count) or (uncited > max(4, count / 2) and 2 * named > uncited)
