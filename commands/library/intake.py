"""Decides which article a record is of, and lets it describe that one."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Literal, NamedTuple

from attestary.commands.ports.work import Work
from attestary.domain.errors import Invalid
from attestary.domain.library.article import Article
from attestary.domain.library.record import Record
from attestary.domain.library.records import Entry
from attestary.domain.library.sameness import is_one_work
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.projections.library.articles import articles_with

Outcome = Literal["added", "updated", "unchanged"]


class Taken(NamedTuple):
    outcome: Outcome
    article: Article
    warning: str = ""
    is_outdated: bool = False  # Some of its values had been replaced before, and did not come back.


class Intake:
    """Takes entries into the library, in one change."""

    def __init__(self, work: Work, records: Sequence[Record]) -> None:
        """`records` are all those that it will be given."""
        work.lock(SYSTEM_TRAIL)
        self._work = work
        self._holders: defaultdict[str, list[str]] = defaultdict(list)  # The articles of each DOI and PMID.
        self.changed: set[str] = set()
        dois, pmids = ({getattr(record, name) for record in records} - {""} for name in ("doi", "pmid"))
        for row in articles_with(work, dois=dois, pmids=pmids):
            self._note(row.id, row.record)

    def take(self, entry: Entry) -> Taken:
        record = entry.record
        named = self._named_by(record)
        found = {one.key: one for one in map(self._surviving, named) if not one.is_barred}
        if not found:
            warning = f"An operator removed the article {named[0].key}, so it stays out until it is restored."
            return Taken("unchanged", named[0], warning)
        before = {key: one.version for key, one in found.items()}
        article, *duplicates = found.values()
        is_new = article.details is None or article.is_removed
        # A retraction that comes before its article is kept, so that the article is never published.
        if is_new and not (record.title or record.abstract or (entry.is_retracted and (record.pmid or record.doi))):
            raise Invalid("invalid_row", "The row has neither a title nor an abstract.")
        article.restore()
        for duplicate in duplicates:
            article.absorb(duplicate)
        news = record
        for merged in (one for one in named if one.merged_into and one.key not in found):
            news = merged.news_in(news)
        article.describe(news)
        if entry.is_retracted:
            article.set_retracted(True)

        others = [key for key in self._holders[record.doi] if self._surviving(self._load(key)) is not article]
        self._note(article.key, record)
        changed = {key for key, one in found.items() if one.version != before[key]}
        self.changed |= changed
        return Taken(
            outcome="added" if is_new else "updated" if changed else "unchanged",
            article=article,
            warning=f"Its DOI is also that of {others[0]}, another work. Both are kept." if others and changed else "",
            is_outdated=any(getattr(article.details, name) != value for name, value in record.known().items()),
        )

    def _named_by(self, record: Record) -> list[Article]:
        """Two, if its PMID and its DOI show them to be one work. A blank one, if it is new."""
        by_pmid = [self._load(key) for key in self._holders[record.pmid][:1]]
        described = by_pmid[0].details.overlaid(record) if by_pmid and by_pmid[0].details else record
        sharing = [self._load(key) for key in self._holders[record.doi]]
        by_doi = [one for one in sharing if _is_of(one, described)]
        if len({self._surviving(one).key for one in by_doi}) > 1 and not (by_pmid or described.title):
            raise Invalid("invalid_row", f"Several articles have the DOI {record.doi}. Give a title or a PMID too.")
        by_doi.sort(key=lambda one: (one not in by_pmid, not one.has_had(described, "title")))
        if by_pmid and by_doi and _are_told_apart(by_pmid[0], by_doi[0]):
            return by_pmid
        if named := by_pmid + by_doi[:1]:
            return named
        natural = self._load(record.natural_id)
        return [natural if record.pmid or _is_of(natural, record) else self._load(record.spare_id)]

    def _surviving(self, article: Article) -> Article:
        return self._surviving(self._load(article.merged_into)) if article.merged_into else article

    def _load(self, article_id: str) -> Article:
        return self._work.load(Article, SYSTEM_TRAIL, article_id)

    def _note(self, article_id: str, record: Record) -> None:
        for name in filter(None, (record.pmid, record.doi)):
            if article_id not in self._holders[name]:
                self._holders[name].append(article_id)


def _is_of(article: Article, record: Record) -> bool:
    """An article that was corrected is still that of the row from which it came."""
    if article.details is None:
        return True
    return is_one_work(article.details, record) or bool(record.title and article.news_in(record) == Record())


def _are_told_apart(one: Article, other: Article) -> bool:
    return one.key in other.distinct_from or other.key in one.distinct_from
