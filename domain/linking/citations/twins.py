"""Citations that fit several entries only because the same work is listed more than once."""

from bisect import bisect
from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from attestary.domain.linking.bibliography.duplicates import find_duplicates
from attestary.domain.linking.bibliography.locating import Bibliography
from attestary.domain.linking.mentions import Mention, Verdict


def settle_twins(mentions: Sequence[Mention], bibliography: Bibliography) -> Iterator[Mention]:
    """A chapter's citation means the list after it. Within a list it means the first, and the repeat is reported."""
    if not any(mention.verdict.candidates[1:] for mention in mentions):
        yield from mentions
        return
    starts = [entries[0].place.paragraph for entries in bibliography.lists]
    list_of = {entry.id: at for at, entries in enumerate(bibliography.lists) for entry in entries}
    originals = {one.entry.id: one.original.id for one in find_duplicates(bibliography)}
    for mention in mentions:
        candidates = mention.verdict.candidates
        if mention.verdict.status == "low_confidence" and mention.verdict.fits_several:
            nearest = [one for one in candidates if list_of[one] == bisect(starts, mention.place.paragraph)]
            works = {originals.get(one, one) for one in nearest or candidates}
            if len(works) == 1:
                mention = replace(
                    mention, verdict=Verdict.ready(works.pop(), 0.8), implied=tuple(nearest or candidates)
                )
        yield mention
