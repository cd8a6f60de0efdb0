"""A work in the library. Each has a stream on the operator's trail."""

import re
import unicodedata

from msgspec import Struct, structs

from attestary.domain.hashes import digest
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event

LONGEST_STAND_IN_TITLE = 160


class Record(Struct, frozen=True, omit_defaults=True):
    """What a source says of a work. An empty field is one that it does not know."""

    title: str = ""
    abstract: str = ""
    authors: tuple[str, ...] = ()
    year: int | None = None
    journal: str = ""
    doi: str = ""
    pmid: str = ""
    topics: tuple[str, ...] = ()
    type: str = ""
    link: str = ""
    is_open_access: bool | None = None

    @property
    def heading(self) -> str:
        """The title, or for a work without one the start of its abstract."""
        if self.title:
            return self.title
        start = self.abstract.partition("\n")[0]
        cut = start[:LONGEST_STAND_IN_TITLE]
        return start if cut == start else f"{cut.rpartition(' ')[0] or cut}…"

    @property
    def kind(self) -> str:
        return self.type or "article"

    @property
    def natural_id(self) -> str:
        """The id that it gets if it is new: the same in every store, and at every import."""
        if self.pmid:
            return f"pmid-{self.pmid}"
        if self.doi:
            return f"doi-{_digest(self.doi)}"
        return f"rec-{_digest(f'{self.title or self.abstract}|{self.year}|{self.authors[:1]}'.casefold())}"

    def overlaid(self, newer: "Record") -> "Record":
        known = {name: value for name, value in structs.asdict(newer).items() if value not in ("", (), None)}
        return structs.replace(self, **known)


class ArticleEvent(Event):
    id: str


class ArticleAdded(ArticleEvent):
    TOPIC = "article.added"
    TEXT = "Added the article {id}"
    slug: str
    record: Record

    def apply(self, article: "Article") -> None:
        article.details = self.record


class ArticleRevised(ArticleEvent):
    TOPIC = "article.revised"
    TEXT = "Revised the article {id}"
    record: Record

    def apply(self, article: "Article") -> None:
        article.details = self.record


class ArticleRetracted(ArticleEvent):
    TOPIC = "article.retracted"
    TEXT = "Marked the article {id} as retracted"

    def apply(self, article: "Article") -> None:
        article.is_retracted = True


class ArticleReinstated(ArticleEvent):
    TOPIC = "article.reinstated"
    TEXT = "Reinstated the article {id}"

    def apply(self, article: "Article") -> None:
        article.is_retracted = False


class ArticleMerged(ArticleEvent):
    TOPIC = "article.merged"
    TEXT = "Merged the article {id} into {into}"
    into: str

    def apply(self, article: "Article") -> None:
        article.merged_into = self.into


class Article(Aggregate):
    KIND = "article"

    details: Record | None = None
    is_retracted: bool = False
    merged_into: str = ""

    @property
    def key(self) -> str:
        return self.id.rpartition(":")[2]

    def describe(self, record: Record) -> None:
        """What the newer source knows replaces what we held. What it leaves out stays."""
        if self.details is None:
            self.record(ArticleAdded(self.key, _slug(record.heading, self.key), record))
        elif (revised := self.details.overlaid(record)) != self.details:
            self.record(ArticleRevised(self.key, revised))

    def set_retracted(self, is_retracted: bool) -> None:
        if is_retracted != self.is_retracted:
            self.record((ArticleRetracted if is_retracted else ArticleReinstated)(self.key))

    def absorb(self, other: "Article") -> None:
        """Two records turn out to be of one work."""
        assert self.details
        assert other.details
        self.describe(other.details.overlaid(self.details))
        self.set_retracted(self.is_retracted or other.is_retracted)
        other.record(ArticleMerged(other.key, self.key))


def _slug(heading: str, article_id: str) -> str:
    plain = unicodedata.normalize("NFKD", heading).encode("ascii", "ignore").decode().lower()
    return "-".join([*(word[:24] for word in re.findall("[a-z0-9]+", plain)[:6]), article_id])


def _digest(text: str) -> str:
    return digest(text)[:16]
