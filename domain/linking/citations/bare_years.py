"""A year and a page at the end of a quotation, whose author the paragraph named earlier: "(1968, p. 760)"."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from attestary.domain.linking.bibliography.entries import Entry
from attestary.domain.linking.citations.authors import MOST_NAMESAKES
from attestary.domain.linking.citations.numbers import LOCATOR
from attestary.domain.linking.mentions import Mention, Verdict
from attestary.domain.linking.paragraphs import Place
from attestary.domain.linking.passages import Passage

_BARE_YEAR = re.compile(rf"\( ?(\d{{4}}[a-z](?=[,)])|\d{{4}}(?=(?:{LOCATOR}|: ?\d{{1,4}})[-\d]{{0,5}}\)|, [“A-Z]))")
_LOOK_BACK = 1000


def cite_bare_years(
    passages: Sequence[Passage], entries: Sequence[Entry], found: Sequence[Mention]
) -> Iterator[Mention]:
    taken = {(one.place.paragraph, one.place.end + past) for one in found for past in (0, -1)}
    by_date: dict[str, list[Entry]] = defaultdict(list)
    for entry in entries:
        by_date[str(entry.date)].append(entry)
    for passage in passages:
        for year in _BARE_YEAR.finditer(passage.baseline):
            if (passage.index, year.end()) in taken:
                continue
            before = passage.before(year.start(), _LOOK_BACK)
            works = by_date.get(year[1], [])[:MOST_NAMESAKES]
            if ids := [one.id for one in works if re.search(rf"\b{re.escape(one.byline.surnames[0])}\b", before)]:
                verdict = Verdict.among(ids, f"The paragraph names {len(ids)} authors with a work of {year[1]}.", 0.7)
                yield Mention(Place(passage.index, *year.span(1)), "cite", verdict)
