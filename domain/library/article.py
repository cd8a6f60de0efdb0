"""A work in the library. Each has a stream on the operator's trail."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import field

from msgspec import structs

from attestary.domain.errors import Conflict, Invalid
from attestary.domain.hashes import digest
from attestary.domain.library.record import Audience, FullText, Record
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.footprint import Footprint
from attestary.domain.log.undo import Reversible


class ArticleEvent(Reversible):
    id: str

    def footprint(self) -> Footprint:
        return Footprint((("article", self.id),))

    def touching(self, *parts: str) -> Footprint:
        return Footprint(tuple(("article", self.id, part) for part in parts))


class ArticleAdded(ArticleEvent):
    TOPIC = "article.added"
    TEXT = "Added the article {id}"
    slug: str
    record: Record

    def apply(self, article: "Article") -> None:
        article.details = self.record

    def undo(self, article: "Article") -> None:
        article.remove(is_barred=False)


class ArticleRevised(ArticleEvent):
    TOPIC = "article.revised"
    TEXT = "Revised the article {id}"
    record: Record
    previous: Record | None = None  # Release 0.1.0 did not keep it.
    is_undo: bool = False

    def apply(self, article: "Article") -> None:
        assert article.details
        if not self.is_undo:
            article.outdated |= {_mark(article.details, name) for name in article.details.differences(self.record)}
        article.details = self.record

    def undo(self, article: "Article") -> None:
        assert article.details
        if self.previous is None:
            raise Conflict("not_undoable", "This revision did not keep what it replaced. Correct the article instead.")
        earlier = {name: getattr(self.previous, name) for name in self.previous.differences(self.record)}
        reverted = structs.replace(article.details, **earlier)
        article.record(ArticleRevised(self.id, reverted, previous=article.details, is_undo=True))

    def footprint(self) -> Footprint:
        return self.touching(*self.record.differences(self.previous or Record()))


class RetractionEvent(ArticleEvent):
    def undo(self, article: "Article") -> None:
        article.set_retracted(not article.is_retracted)

    def footprint(self) -> Footprint:
        return self.touching("retracted")


class ArticleRetracted(RetractionEvent):
    TOPIC = "article.retracted"
    TEXT = "Marked the article {id} as retracted"

    def apply(self, article: "Article") -> None:
        article.is_retracted = True


class ArticleReinstated(RetractionEvent):
    TOPIC = "article.reinstated"
    TEXT = "Reinstated the article {id}"

    def apply(self, article: "Article") -> None:
        article.is_retracted = False


class ArticleRemoved(ArticleEvent):
    TOPIC = "article.removed"
    TEXT = "Removed the article {id}"
    is_barred: bool  # No import brings it back. That is so unless its own import was undone.

    def apply(self, article: "Article") -> None:
        article.is_removed, article.is_barred = True, self.is_barred

    def undo(self, article: "Article") -> None:
        article.restore()


class ArticleRestored(ArticleEvent):
    TOPIC = "article.restored"
    TEXT = "Restored the article {id}"
    was_barred: bool

    def apply(self, article: "Article") -> None:
        article.is_removed = article.is_barred = False

    def undo(self, article: "Article") -> None:
        article.remove(is_barred=self.was_barred)


class MergerEvent(ArticleEvent):
    into: str

    def footprint(self) -> Footprint:
        return Footprint(touches=(("article", self.id),), needs=(("article", self.into),))


class ArticleMerged(MergerEvent):
    TOPIC = "article.merged"
    TEXT = "Merged the article {id} into {into}"

    def apply(self, article: "Article") -> None:
        article.merged_into = self.into

    def undo(self, article: "Article") -> None:
        article.record(ArticleSeparated(self.id, self.into))


class ArticleSeparated(MergerEvent):
    TOPIC = "article.separated"
    TEXT = "Separated the article {id} from {into}"

    def apply(self, article: "Article") -> None:
        article.merged_into = ""

    def undo(self, article: "Article") -> None:
        article.record(ArticleMerged(self.id, self.into))


class ArticlesCompared(ArticleEvent):
    TOPIC = "article.compared"
    TEXT = "Reviewed whether the articles {id} and {other} are one work"
    other: str
    are_distinct: bool

    def apply(self, article: "Article") -> None:
        (article.distinct_from.add if self.are_distinct else article.distinct_from.discard)(self.other)

    def undo(self, article: "Article") -> None:
        article.set_distinct(self.other, not self.are_distinct)

    def footprint(self) -> Footprint:
        return self.touching(self.other)


class FullTextSet(ArticleEvent):
    TOPIC = "article.full_text_set"
    TEXT = "Changed the full text of the article {id}, or who may read it"
    full_text: FullText | None
    previous: FullText | None

    def apply(self, article: "Article") -> None:
        article.full_text = self.full_text

    def undo(self, article: "Article") -> None:
        article.set_full_text(self.previous)

    def footprint(self) -> Footprint:
        return self.touching("full text")


class Article(Aggregate):
    KIND = "article"
    REVISION = 2

    details: Record | None = None
    outdated: set[str] = field(default_factory=set)  # A mark of each value that a field had, until it was replaced.
    is_retracted: bool = False
    is_removed: bool = False
    is_barred: bool = False
    merged_into: str = ""
    distinct_from: set[str] = field(default_factory=set)
    full_text: FullText | None = None

    @property
    def key(self) -> str:
        return self.id.rpartition(":")[2]

    def describe(self, record: Record) -> None:
        """What the source knows replaces what we held, unless we have held that before. What it leaves out stays.

        So two sources that disagree do not take turns at each import, and neither takes back a correction.
        """
        if self.details is None:
            self.record(ArticleAdded(self.key, _slug(record.heading, self.key), record))
        elif self.details.is_guessed or not record.is_guessed:
            self.revise(self.details.overlaid(self.news_in(record)))

    def news_in(self, record: Record) -> Record:
        """Without the values that it has or has had."""
        is_confirmed = {"title"} if self.details and self.details.is_guessed else ()
        news = {
            name: value
            for name, value in record.known().items()
            if name in is_confirmed or not self.has_had(record, name)
        }
        return Record(**news, is_guessed=record.is_guessed)

    def has_had(self, record: Record, name: str) -> bool:
        return getattr(self.details, name, None) == getattr(record, name) or _mark(record, name) in self.outdated

    def revise(self, record: Record) -> None:
        if record != self.details:
            self.record(ArticleRevised(self.key, record, previous=self.details))

    def correct(self, values: Mapping[str, object]) -> None:
        assert self.details
        corrected = structs.replace(
            self.details, **values, is_guessed=self.details.is_guessed and "title" not in values
        )
        if values and not (corrected.title or corrected.abstract):
            raise Invalid("invalid_request", "An article needs a title or an abstract.")
        self.revise(corrected)

    def set_retracted(self, is_retracted: bool) -> None:
        if is_retracted != self.is_retracted:
            self.record((ArticleRetracted if is_retracted else ArticleReinstated)(self.key))

    def remove(self, *, is_barred: bool = True) -> None:
        if not self.is_removed:
            self.record(ArticleRemoved(self.key, is_barred))

    def restore(self) -> None:
        if self.is_removed:
            self.record(ArticleRestored(self.key, self.is_barred))

    def set_full_text(self, full_text: FullText | None) -> None:
        if full_text != self.full_text:
            self.record(FullTextSet(self.key, full_text, previous=self.full_text))

    def set_audience(self, audience: Audience) -> None:
        if self.full_text is None:
            raise Conflict("no_full_text", "This article has no full text whose audience could be set.")
        self.set_full_text(structs.replace(self.full_text, audience=audience))

    def set_distinct(self, other: str, are_distinct: bool) -> None:
        if are_distinct != (other in self.distinct_from):
            self.record(ArticlesCompared(self.key, other, are_distinct))

    def absorb(self, other: "Article") -> None:
        """Two records turn out to be of one work. The other fills this one's gaps."""
        assert self.details
        assert other.details
        ours, theirs = self.details, other.details
        self.revise(ours.overlaid(theirs) if ours.is_guessed else theirs.overlaid(ours))
        self.set_retracted(self.is_retracted or other.is_retracted)
        self.set_full_text(self.full_text or other.full_text)
        other.record(ArticleMerged(other.key, self.key))


def _mark(record: Record, name: str) -> str:
    return digest(f"{name}={getattr(record, name)!r}")[:16]


def _slug(heading: str, article_id: str) -> str:
    plain = unicodedata.normalize("NFKD", heading).encode("ascii", "ignore").decode().lower()
    return "-".join([*(word[:24] for word in re.findall("[a-z0-9]+", plain)[:6]), article_id])
