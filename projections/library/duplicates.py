from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from attestary.domain.library.record import Record
from attestary.domain.library.sameness import Reason, likely_duplicates
from attestary.domain.log.read_model import Reader
from attestary.projections.library.articles import ArticleRow, all_published, articles_by_id


class DuplicatePair(NamedTuple):
    first: ArticleRow
    second: ArticleRow
    reason: Reason


def duplicate_pairs(reader: Reader, *, limit: int | None = None, offset: int = 0) -> tuple[list[DuplicatePair], int]:
    """A page of those that no operator has told apart, and how many there are. It reads the whole library."""
    told_apart: set[frozenset[str]] = set()

    def rows() -> Iterator[tuple[str, Record]]:
        for row in chain.from_iterable(all_published(reader)):
            told_apart.update(frozenset((row.id, other)) for other in row.distinct_from)
            yield row.id, row.record

    pairs = [one for one in likely_duplicates(rows()) if frozenset((one.first, one.second)) not in told_apart]
    shown = pairs[offset:][:limit]
    found = articles_by_id(reader, {article_id for one in shown for article_id in (one.first, one.second)})
    return [DuplicatePair(found[first], found[second], reason) for first, second, reason in shown], len(pairs)
