"""The whole scan: from paragraphs to the graph of what points where."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from msgspec import Struct

from attestary.domain.linking.bibliography.entries import Entry
from attestary.domain.linking.bibliography.locating import Bibliography, find_bibliography
from attestary.domain.linking.checks import coverage, loose_ends, order, references
from attestary.domain.linking.checks.et_al import inconsistent_et_al
from attestary.domain.linking.checks.faults import Fault
from attestary.domain.linking.checks.leftovers import find_leftovers
from attestary.domain.linking.citations.style import find_citations
from attestary.domain.linking.crossrefs.anchors import Anchor
from attestary.domain.linking.crossrefs.notes import find_note_references
from attestary.domain.linking.crossrefs.pointers import find_cross_references
from attestary.domain.linking.graph import TARGET_TYPES, Finding, LinkGraph, Match, Target
from attestary.domain.linking.mentions import Mention, without_overlaps
from attestary.domain.linking.paragraphs import LINKED, LOCKED, Paragraph, Place, has_mark, text_at
from attestary.domain.linking.passages import prepare
from attestary.domain.linking.settings import CiteStyle, LinkSettings
from attestary.domain.linking.surroundings import Surroundings

_MOST_CANDIDATES_SHOWN = 8


class Analysis(Struct, frozen=True):
    paragraphs: Sequence[Paragraph]
    settings: LinkSettings
    graph: LinkGraph
    bibliography: Bibliography
    places: dict[str, Place]  # Of every match and target, by id.
    mentions: Sequence[Mention]  # Also those that are links already, or cannot become one.
    faults: Sequence[Fault]  # The graph's findings, with their places in the file.

    @property
    def entries(self) -> Sequence[Entry]:
        return self.bibliography.entries


def analyse(paragraphs: Sequence[Paragraph], settings: LinkSettings) -> Analysis:
    passages = [prepare(index, paragraph) for index, paragraph in enumerate(paragraphs) if paragraph.text.strip()]
    bibliography = find_bibliography(passages)
    entries = bibliography.entries
    prose = [p for p in passages if p.index not in bibliography.paragraphs and p.source.role != "contents"]
    anchors, pointers, elsewhere = find_cross_references(prose, settings)
    notes, note_pointers = find_note_references(prose) if settings.wants_citations else ([], [])
    style, citations = find_citations(prose, bibliography, settings)
    leftovers = list(find_leftovers(passages))
    mentions = _merge([*pointers, *note_pointers], citations, leftovers, paragraphs)

    # What is a link already counts as a mention of its target, but leaves nothing to review.
    unlinked = [mention for mention in mentions if not has_mark(paragraphs, mention.place, LINKED)]
    locked = _locked(unlinked, paragraphs)
    by_id = {f"m{number}": one for number, one in enumerate((one for one in unlinked if one not in locked), 1)}
    unsettled = {*unlinked, *(mention for mention in mentions if mention.verdict.is_stale)}
    faults = [
        *loose_ends.loose_mentions([one for one in mentions if one in unsettled], paragraphs, has_list=bool(entries)),
        *(_citation_faults(bibliography, mentions, paragraphs, style) if settings.wants_citations else ()),
        *references.duplicate_entries(bibliography),
        *loose_ends.unmentioned_anchors(anchors, mentions),
        *order.captions_out_of_order(anchors, mentions, paragraphs),
        *references.entries_that_lack_a_part(entries),
        *references.broken_addresses(entries),
        *leftovers,
    ]

    places = {ref_id: mention.place for ref_id, mention in by_id.items()} | {one.id: one.place for one in entries}
    surroundings, ref_ids = Surroundings(paragraphs), {place: ref_id for ref_id, place in places.items()}
    graph = LinkGraph(
        style=style,
        matches=tuple(_match(ref_id, mention, paragraphs, surroundings) for ref_id, mention in by_id.items()),
        targets=tuple(_targets(entries, [*anchors, *notes])),
        references=tuple(one.as_reference(n, paragraphs[one.place.paragraph]) for n, one in enumerate(entries, 1)),
        findings=tuple(_finding(fault, ref_ids, surroundings) for fault in faults),
        not_checked=tuple(
            coverage.not_checked(settings, style=style, entries=len(entries), elsewhere=elsewhere, locked=len(locked))
        ),
    )
    return Analysis(
        paragraphs=paragraphs,
        settings=settings,
        graph=graph,
        bibliography=bibliography,
        places=places | {anchor.id: anchor.place for anchor in (*anchors, *notes)},
        mentions=mentions,
        faults=faults,
    )


def _merge(
    pointers: list[Mention], citations: list[Mention], leftovers: list[Fault], paragraphs: Sequence[Paragraph]
) -> list[Mention]:
    # "equation (36)" cites a work if there is such a work and no such equation.
    cited = {citation.place for citation in citations}
    pointers = [pointer for pointer in pointers if pointer.verdict.target_id or pointer.place not in cited]
    left_over = {(at, offset) for one in leftovers for at, start, end in one.places for offset in range(start, end)}

    def counts(mention: Mention) -> bool:
        """A running head such as "Smith et al. 2020" is no fault, and "{Lind, 2018 #44}" is one fault, not two."""
        is_in_margin = paragraphs[mention.place.paragraph].container == "margin"
        return mention.verdict.status == "ready" or not (is_in_margin or mention.place[:2] in left_over)

    return list(filter(counts, without_overlaps([*pointers, *citations])))


def _locked(mentions: Sequence[Mention], paragraphs: Sequence[Paragraph]) -> set[Mention]:
    """A field that takes only one link, around all of it, can have that if it holds only one mention."""
    fields = {
        mention: next(
            (
                (mention.place.paragraph, field.start)
                for field in paragraphs[mention.place.paragraph].citations
                if field.takes_one_link and field.start < mention.place.end <= field.end
            ),
            None,
        )
        for mention in mentions
        if has_mark(paragraphs, mention.place, LOCKED)
    }
    counts = Counter(fields.values())
    return {mention for mention, field in fields.items() if field is None or counts[field] > 1}


def _citation_faults(
    bibliography: Bibliography, mentions: Sequence[Mention], paragraphs: Sequence[Paragraph], style: CiteStyle | None
) -> Iterator[Fault]:
    entries, citations = bibliography.entries, [mention for mention in mentions if mention.kind == "cite"]
    yield from loose_ends.uncited_entries(entries, citations, paragraphs)
    yield from references.entries_unlike_their_citations(entries, citations, paragraphs)
    if style == "author-year":
        yield from order.unsorted_lists(bibliography, paragraphs)
        yield from inconsistent_et_al(entries, citations, paragraphs)
        yield from coverage.too_many_namesakes(entries)
    else:
        yield from order.citations_out_of_order(bibliography, citations, paragraphs)


def _targets(entries: Sequence[Entry], anchors: Sequence[Anchor]) -> Iterator[Target]:
    yield from (Target(entry.id, entry.label, TARGET_TYPES["cite"]) for entry in entries)
    yield from (Target(one.id, f"{one.names[0]}{one.panel}", TARGET_TYPES[one.kind]) for one in anchors)


def _match(ref_id: str, mention: Mention, paragraphs: Sequence[Paragraph], surroundings: Surroundings) -> Match:
    verdict, around = mention.verdict, surroundings.of(mention.place)
    return Match(
        ref_id=ref_id,
        source_text=text_at(paragraphs, mention.place),
        status=verdict.status,
        target_id=verdict.target_id,
        kind=mention.kind,
        confidence=verdict.confidence,
        sentence=around.sentence,
        start=around.start,
        end=around.end,
        candidates=verdict.candidates[:_MOST_CANDIDATES_SHOWN],
        reason=verdict.reason,
        section=around.section,
    )


def _finding(fault: Fault, ref_ids: Mapping[Place, str], surroundings: Surroundings) -> Finding:
    places = tuple(surroundings.of(place, ref_ids.get(place)) for place in fault.places)
    return Finding(fault.code, fault.text, places[0].ref_id, fault.target_id, places)
