"""Citations that name something other than an entry's first author: its title, its publisher or a co-author."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from attestary.domain.linking.bibliography.entries import Entry
from attestary.domain.linking.bibliography.names import keys_in
from attestary.domain.linking.citations.attributions import CONJUNCTIONS
from attestary.domain.linking.citations.authors import MOST_NAMESAKES
from attestary.domain.linking.mentions import Mention, Verdict
from attestary.domain.linking.passages import Passage

_REASON = "An entry of that year has these words, but not as its first author."


def suggest_uncited(
    passages: Sequence[Passage], mentions: Sequence[Mention], uncited: Sequence[Entry]
) -> Iterator[Mention]:
    """A citation with no entry and an entry with no citation are then one fault, not two."""
    by_year: dict[str, list[Entry]] = defaultdict(list)
    for entry in uncited:
        by_year[entry.year].append(entry)
    texts = {passage.index: passage.text for passage in passages}
    for mention in mentions:
        paragraph, start, end = mention.place
        words = (
            keys_in(texts[paragraph][start:end]) - CONJUNCTIONS - {"al"}
            if mention.verdict.status == "unmatched"
            else ()
        )
        works = [entry for word in words for entry in by_year.get(word, [])[:MOST_NAMESAKES] if len(words) > 1]
        ids = [entry.id for entry in works if keys_in(entry.whole_text).issuperset(words)]
        yield replace(mention, verdict=Verdict.doubtful(ids, _REASON)) if ids else mention
