"""The whole scan: from paragraphs to the graph of what points where."""

import re
from collections.abc import Iterator, Sequence

from msgspec import Struct

from attestary.domain.linking.bibliography.entries import Entry
from attestary.domain.linking.bibliography.locating import find_bibliography
from attestary.domain.linking.citations.style import find_citations
from attestary.domain.linking.crossrefs.pointers import find_cross_references
from attestary.domain.linking.findings import (
    duplicate_entries,
    incomplete_entries,
    loose_matches,
    uncited_entries,
    unmentioned_anchors,
)
from attestary.domain.linking.graph import TARGET_TYPES, LinkGraph, Match, Target
from attestary.domain.linking.mentions import Mention
from attestary.domain.linking.paragraphs import LINKED, Paragraph, Place
from attestary.domain.linking.passages import prepare
from attestary.domain.linking.settings import LinkSettings

_SENTENCE_BREAK = re.compile(r"[.?!](?:(?<=[a-z\d]{3}.)|(?<=[)\]].))(?<!Fig.)(?<!Figs.)\s+(?=[A-Z])")
_CONTEXT = 200


class Analysis(Struct, frozen=True):
    paragraphs: Sequence[Paragraph]
    settings: LinkSettings
    graph: LinkGraph
    entries: Sequence[Entry]
    places: dict[str, Place]  # Of every match and target, by id.


def analyse(paragraphs: Sequence[Paragraph], settings: LinkSettings) -> Analysis:
    passages = [prepare(index, paragraph) for index, paragraph in enumerate(paragraphs) if paragraph.text.strip()]
    bibliography = find_bibliography(passages)
    entries = bibliography.entries
    prose = [p for p in passages if p.index not in bibliography.paragraphs and p.source.role != "contents"]
    anchors, pointers = find_cross_references(prose, settings)
    style, citations = find_citations(prose, bibliography, settings)
    # "equation (36)" cites a work if there is such a work and no such equation.
    cited = {citation.place for citation in citations}
    pointers = [pointer for pointer in pointers if pointer.verdict.target_id or pointer.place not in cited]
    mentions = list(_without_overlaps([*pointers, *citations]))

    # What is a link already counts as a mention of its target, but leaves nothing to review.
    unlinked = [mention for mention in mentions if not is_linked(paragraphs, mention.place)]
    matches = [_match(f"m{number}", mention, paragraphs) for number, mention in enumerate(unlinked, 1)]
    wants_citations = settings.refs and settings.cite_style != "off"
    graph = LinkGraph(
        style=style,
        matches=tuple(matches),
        targets=(
            *(Target(entry.id, entry.label, TARGET_TYPES["cite"]) for entry in entries),
            *(Target(anchor.id, str(anchor.names[0]), TARGET_TYPES[anchor.kind]) for anchor in anchors),
        ),
        references=tuple(
            entry.as_reference(n, paragraphs[entry.place.paragraph]) for n, entry in enumerate(entries, 1)
        ),
        findings=(
            *loose_matches(matches, bool(entries)),
            *(uncited_entries(entries, mentions) if wants_citations else ()),
            *incomplete_entries(matches),
            *duplicate_entries(entries),
            *unmentioned_anchors(anchors, mentions),
        ),
    )
    places = {entry.id: entry.place for entry in entries} | {anchor.id: anchor.place for anchor in anchors}
    places |= {match.ref_id: mention.place for match, mention in zip(matches, unlinked, strict=True)}
    return Analysis(paragraphs, settings, graph, entries, places)


def is_linked(paragraphs: Sequence[Paragraph], place: Place) -> bool:
    return any(mark & LINKED for mark in paragraphs[place.paragraph].marks[place.start : place.end])


def _without_overlaps(mentions: list[Mention]) -> Iterator[Mention]:
    reached = (0, 0)
    for mention in sorted(mentions, key=lambda mention: mention.place[:2]):
        paragraph, start, end = mention.place
        if (paragraph, start) >= reached and start < end:
            reached = (paragraph, end)
            yield mention


def _match(ref_id: str, mention: Mention, paragraphs: Sequence[Paragraph]) -> Match:
    paragraph, start, end = mention.place
    text, verdict = paragraphs[paragraph].text, mention.verdict
    first, last = max(start - _CONTEXT, 0), end + _CONTEXT
    if first:  # A very long sentence is cut between words.
        first = text.find(" ", first, start) + 1 or first
    if last < len(text) and (space := text.rfind(" ", end, last)) > 0:
        last = space
    first = max((gap.end() for gap in _SENTENCE_BREAK.finditer(text, first, start + 1)), default=first)
    if gap := _SENTENCE_BREAK.search(text, end, last):
        last = gap.start() + 1
    return Match(
        ref_id=ref_id,
        source_text=text[start:end],
        status=verdict.status,
        target_id=verdict.target_id,
        kind=mention.kind,
        confidence=verdict.confidence,
        sentence=text[first:last],
        start=start - first,
        end=end - first,
        candidates=verdict.candidates,
        reason=verdict.reason,
    )
