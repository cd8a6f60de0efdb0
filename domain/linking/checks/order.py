"""Numbers that are first mentioned out of order, and lists that are out of the alphabet's."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from attestary.domain.linking.bibliography.alphabet import misplaced, sections_of
from attestary.domain.linking.bibliography.entries import Entry
from attestary.domain.linking.bibliography.locating import Bibliography
from attestary.domain.linking.checks.faults import Fault, listing
from attestary.domain.linking.crossrefs.anchors import Anchor
from attestary.domain.linking.graph import TARGET_TYPES
from attestary.domain.linking.mentions import Mention, reached_by
from attestary.domain.linking.paragraphs import Paragraph, Place

_WITHIN_ONE_CITATION = 4  # Characters between two numbers, as in "3], [1".


def citations_out_of_order(
    bibliography: Bibliography, mentions: Sequence[Mention], paragraphs: Sequence[Paragraph]
) -> Iterator[Fault]:
    for entries in bibliography.lists:
        if entries[0].item.number is not None:
            numbered = sorted(entries, key=lambda entry: entry.item.number or 0)
            labels = {
                entry.id: f"reference {entry.item.number}" for entry in numbered if entry.item.letter in ("", "a")
            }
            faults = _out_of_order("citation_out_of_order", labels, mentions, paragraphs)
            yield from (fault for fault in faults if not is_alphabetical(entries))


def captions_out_of_order(
    anchors: Sequence[Anchor], mentions: Sequence[Mention], paragraphs: Sequence[Paragraph]
) -> Iterator[Fault]:
    """A chapter may look ahead or back, so each is checked alone. So are the figures of an appendix or a supplement."""
    series: dict[tuple[str, str, str], dict[str, str]] = defaultdict(dict)
    for anchor in sorted(anchors, key=lambda one: (len(one.names[0].number), one.names[0].number)):
        name = anchor.names[0]
        if anchor.kind in ("fig", "tbl") and name.number[-1].isdigit() and not anchor.panel:
            series[TARGET_TYPES[anchor.kind], name.series, name.number.rstrip("0123456789")][anchor.id] = str(name)
    for (kind, _, _), labels in series.items():
        if len(set(labels.values())) == len(labels):
            yield from _out_of_order(f"{kind}_out_of_order", labels, mentions, paragraphs)


def unsorted_lists(bibliography: Bibliography, paragraphs: Sequence[Paragraph]) -> Iterator[Fault]:
    for entries in bibliography.lists:
        # Two entries show no order to depart from.
        if entries[0].item.number is None and not entries[0].item.key and len(entries) > 2:
            moved = [entry for section in sections_of(entries, paragraphs) for entry in misplaced(section)]
            if moved:
                text = f"The list is not in alphabetical order. Out of place: {listing([one.label for one in moved])}."
                yield Fault("references_unsorted", text, [entry.place for entry in moved], moved[0].id)


def is_alphabetical(entries: Sequence[Entry]) -> bool:
    """A list may be numbered in the alphabet's order, and is then cited in any. A short one may be so by chance."""
    authors = {entry.byline.surnames[0].rstrip("0123456789") for entry in entries}
    return len(authors) > 4 and 8 * len(misplaced(entries)) < len(entries)


def _out_of_order(
    code: str, labels: Mapping[str, str], mentions: Sequence[Mention], paragraphs: Sequence[Paragraph]
) -> Iterator[Fault]:
    """`labels` are by target id, in the order of their numbers."""
    own = [one for one in mentions if one.verdict.status == "ready" and one.verdict.target_id in labels]
    # Where a table, a caption or a note will stand on the page is not known, nor what a doubtful mention means.
    in_text = [one for one in own if _is_running_text(paragraphs[one.place.paragraph])]
    anywhere = reached_by({*mentions} - {*in_text}) if code == "citation_out_of_order" else set()
    awaited = reached_by(in_text) - anywhere
    waiting = dict.fromkeys(target for target in labels if target in awaited)
    rank = {target: at for at, target in enumerate(labels)}
    early: list[tuple[Place, str, str]] = []
    for together in _together(in_text):
        new = {one.verdict.candidates[0]: one.place for one in together if one.verdict.target_id in waiting}
        for target in reached_by(together):
            waiting.pop(target, None)
        if lowest := next(iter(waiting), None):
            early += [(place, target, lowest) for target, place in new.items() if rank[target] > rank[lowest]][:1]
    # All that come before the same late one have one cause.
    early = [next(alike) for _, alike in groupby(early, lambda one: one[2])]
    if early:
        pairs = listing([f"{labels[target]} before {labels[late]}" for _, target, late in early])
        yield Fault(code, f"First mentioned out of order: {pairs}.", [place for place, _, _ in early])


def _is_running_text(paragraph: Paragraph) -> bool:
    return paragraph.container == "body" and paragraph.role == "text"


def _together(mentions: Sequence[Mention]) -> Iterator[list[Mention]]:
    group: list[Mention] = []
    for mention in mentions:
        paragraph, start, _ = mention.place
        if group and (paragraph != group[-1].place.paragraph or start - group[-1].place.end > _WITHIN_ONE_CITATION):
            yield group
            group = []
        group.append(mention)
    yield group
