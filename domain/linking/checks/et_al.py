"""Citations that shorten their authors differently from the rest of the manuscript, or from any style."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from attestary.domain.linking.bibliography.entries import Entry
from attestary.domain.linking.bibliography.names import key_of
from attestary.domain.linking.checks.faults import Fault, listing
from attestary.domain.linking.citations.attributions import read_attribution
from attestary.domain.linking.mentions import Mention
from attestary.domain.linking.paragraphs import Paragraph, Place, text_at
from attestary.domain.linking.passages import fold

_NAMES_AND_YEAR = re.compile(r"(\D{2,})\d{4}")


class _Cited(NamedTuple):
    place: Place
    authors: int  # In the entry.
    named: int
    says_others: bool
    is_first: bool  # Of this work's citations.


def inconsistent_et_al(
    entries: Sequence[Entry], mentions: Sequence[Mention], paragraphs: Sequence[Paragraph]
) -> Iterator[Fault]:
    cited = list(_citations(entries, mentions, paragraphs))
    # APA's sixth edition names up to five authors the first time, and Harvard three every time.
    spelled_out, are_three_named = [], False
    for sizes in (range(3, 4), range(4, 1000)):
        alike = [one for one in cited if one.authors in sizes]
        in_full = [one for one in alike if one.named > 2 and not one.says_others]
        firsts = [one for one in alike if one.is_first and one.authors < 6]
        is_likely = sizes[0] == 3 or len(in_full) > 2 or (are_three_named and {*in_full} <= {*firsts})
        is_the_habit = is_likely and 2 * len({*in_full} & {*firsts}) >= len(firsts)
        are_three_named = is_the_habit and bool(in_full)
        spelled_out += [] if is_the_habit else in_full
    for cause, odd in (
        ("Every author is named, where “et al.” is usual", sorted(spelled_out)),
        ("“et al.” stands for only one co-author", [one for one in cited if one.says_others and one.authors == 2]),
        (
            "Co-authors are left out with no “et al.”",
            [one for one in cited if one.named == 1 < one.authors and not one.says_others],
        ),
    ):
        if odd:
            examples = listing(list(dict.fromkeys(f"“{text_at(paragraphs, one.place)}”" for one in odd)))
            yield Fault("inconsistent_et_al", f"{cause}: {examples}.", [one.place for one in odd])


def _citations(
    entries: Sequence[Entry], mentions: Sequence[Mention], paragraphs: Sequence[Paragraph]
) -> Iterator[_Cited]:
    bylines = {entry.id: entry.byline for entry in entries if entry.has_all_authors_read and entry.lead.isprintable()}
    seen = set()
    for mention in mentions:
        byline = bylines.get(mention.verdict.target_id or "") if mention.verdict.status == "ready" else None
        if not byline or len(byline.surnames) == 1 or paragraphs[mention.place.paragraph].container == "table":
            continue
        found = _NAMES_AND_YEAR.match(fold(text_at(paragraphs, mention.place)))
        if found and (attribution := read_attribution(found[1])):
            letters = "".join(word.key for word in attribution.words)
            yield _Cited(
                place=mention.place,
                authors=len(byline.surnames) + 10 * byline.shortened,
                # One that is spelled otherwise than in the list is still a name.
                named=max(
                    sum(key_of(name) in letters for name in set(byline.surnames)), min(len(attribution.words), 2)
                ),
                says_others=attribution.others,
                is_first=mention.verdict.target_id not in seen,
            )
            seen.add(mention.verdict.target_id)
