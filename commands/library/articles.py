from attestary.commands.library.indexing import reindex
from attestary.commands.ports.library_index import LibraryIndex
from attestary.commands.ports.work import Work
from attestary.domain.errors import Forbidden
from attestary.domain.library.article import Article, ArticleEvent
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.projections.accounts.accounts import is_signed_in_operator
from attestary.projections.library.articles import article_named


def may_undo(work: Work, _: ArticleEvent) -> None:
    if not is_signed_in_operator(work, work.caller):
        raise Forbidden("operator_required", "Only an operator can undo a change to the library.")


def set_retracted(work: Work, name: str, *, is_retracted: bool, index: LibraryIndex) -> str:
    """Gives the article's id."""
    article_id = article_named(work, name).id
    work.load(Article, SYSTEM_TRAIL, article_id).set_retracted(is_retracted)
    reindex(work, index, [article_id])
    return article_id
