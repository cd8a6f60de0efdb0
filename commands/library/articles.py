"""An operator's changes to single articles."""

from collections.abc import Mapping
from typing import TypeVar

from attestary.commands.context import Context
from attestary.commands.library.indexing import LibraryPorts, catch_up_since
from attestary.commands.ports.store import Step
from attestary.commands.ports.work import Work
from attestary.domain.errors import Forbidden, Invalid
from attestary.domain.library.article import Article, ArticleEvent
from attestary.domain.library.record import Audience
from attestary.domain.library.records import read_entry
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.projections.accounts.accounts import is_signed_in_operator
from attestary.projections.library.articles import ArticleRow, article_named, article_row

T = TypeVar("T")


def change_articles(context: Context, ports: LibraryPorts, step: Step[T]) -> T:
    """Commits the step, and returns once a search sees what it did."""
    place = context.reader.trail_size(SYSTEM_TRAIL)
    outcome = context.commit_planned(step)
    catch_up_since(ports, place)
    return outcome


def loaded(work: Work, name: str, *, removed_too: bool = False) -> Article:
    work.lock(SYSTEM_TRAIL)
    return work.load(Article, SYSTEM_TRAIL, article_named(work, name, removed_too=removed_too).id)


def row_of(work: Work, article: Article) -> ArticleRow:
    return article_row(work, article.key)


def may_undo(work: Work, _: ArticleEvent) -> None:
    if not is_signed_in_operator(work, work.caller):
        raise Forbidden("operator_required", "Only an operator can undo a change to the library.")


def correct_article(
    work: Work,
    name: str,
    values: Mapping[str, object],
    *,
    is_retracted: bool | None = None,
    audience: Audience | None = None,
) -> ArticleRow:
    """`values` are by a record's fields, and are read as an import's are. An empty one clears its field."""
    article, given = loaded(work, name), read_entry(values.items()).record
    if values.get("link") and not given.link:
        raise Invalid("invalid_link", "A link must be an http or https URL.")
    article.correct({field: getattr(given, field) for field in values})
    if is_retracted is not None:
        article.set_retracted(is_retracted)
    if audience:
        article.set_audience(audience)
    return row_of(work, article)


def remove_article(work: Work, name: str) -> ArticleRow:
    (article := loaded(work, name)).remove()
    return row_of(work, article)


def restore_article(work: Work, name: str) -> ArticleRow:
    (article := loaded(work, name, removed_too=True)).restore()
    return row_of(work, article)


def remove_full_text(work: Work, name: str) -> ArticleRow:
    (article := loaded(work, name)).set_full_text(None)
    return row_of(work, article)


def merge_articles(work: Work, name: str, *, into: str) -> ArticleRow:
    duplicate, kept = _pair(work, name, into)
    kept.absorb(duplicate)
    return row_of(work, kept)


def tell_apart(work: Work, name: str, other_name: str) -> ArticleRow:
    article, other = _pair(work, name, other_name)
    article.set_distinct(other.key, True)
    return row_of(work, article)


def _pair(work: Work, name: str, other_name: str) -> tuple[Article, Article]:
    one, other = loaded(work, name), loaded(work, other_name)
    if one is other:
        raise Invalid("same_article", "These are one article already.")
    return one, other
