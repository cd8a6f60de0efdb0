from collections.abc import Iterable
from typing import Literal

from attestary.commands.library.indexing import reindex
from attestary.commands.ports.library_index import LibraryIndex
from attestary.commands.ports.work import Work
from attestary.domain.errors import Invalid
from attestary.domain.library.article import Article, Record
from attestary.domain.library.records import Entry
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.projections.library.articles import article_named

Outcome = Literal["added", "updated", "unchanged"]


class Intake:
    """Takes entries into the library, in one change. Those that share a DOI or a PMID are one article."""

    def __init__(self, work: Work, holders: Iterable[tuple[str, Record]]) -> None:
        """`holders` are the articles that have the entries' identifiers, read under the system trail's lock."""
        self._work = work
        self._holders: dict[str, str] = {}
        self.changed: set[str] = set()
        for article_id, record in holders:
            self._note(article_id, record)

    def take(self, entry: Entry) -> Outcome:
        record = entry.record
        ids = [self._holders[name] for name in (record.pmid, record.doi) if name in self._holders]
        found = {one.key: one for one in map(self._surviving, ids or [record.natural_id])}
        before = {key: one.version for key, one in found.items()}
        article, *duplicates = found.values()
        is_new = article.details is None
        # A retraction that comes before its article is kept, so that the article is never published.
        if is_new and not (record.title or record.abstract or (entry.is_retracted and (record.pmid or record.doi))):
            raise Invalid("invalid_row", "The row has neither a title nor an abstract.")
        for duplicate in duplicates:
            article.absorb(duplicate)
        article.describe(record)
        if entry.is_retracted:
            article.set_retracted(True)
        self._note(article.key, record)
        changed = {key for key, one in found.items() if one.version != before[key]}
        self.changed |= changed
        return "added" if is_new else "updated" if changed else "unchanged"

    def _surviving(self, article_id: str) -> Article:
        article = self._work.load(Article, SYSTEM_TRAIL, article_id)
        return self._surviving(article.merged_into) if article.merged_into else article

    def _note(self, article_id: str, record: Record) -> None:
        self._holders |= {name: article_id for name in (record.pmid, record.doi) if name}


def set_retracted(work: Work, name: str, *, is_retracted: bool, index: LibraryIndex) -> str:
    """Gives the article's id."""
    article_id = article_named(work, name).id
    work.load(Article, SYSTEM_TRAIL, article_id).set_retracted(is_retracted)
    reindex(work, index, [article_id])
    return article_id
