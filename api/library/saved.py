from typing import Annotated, Any

from msgspec import Meta, Struct

from attestary.api.http.contracts import LIBRARY
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.replies import Ok
from attestary.commands.library import saved as commands
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import Malformed
from attestary.domain.log.read_model import Reader
from attestary.projections.library.saved import saved_by

route = Routes(LIBRARY, "Saved articles")


class WhichSaved(Struct):
    slug: str = ""


class ToSave(WhichSaved):
    article: dict[str, Any] | None = None
    articles: Annotated[list[dict[str, Any]], Meta(max_length=100)] | None = None


class SavedArticles(Ok, kw_only=True):
    articles: list[dict[str, Any]]


class SyncedArticles(SavedArticles, kw_only=True):
    synced: int
    skipped: list[str]  # Why each of the others was left out.


@route("GET /api/saved", allow=account_holder)
def list_saved(reader: Reader, caller: Caller) -> SavedArticles:
    """The articles that the caller has saved."""
    return SavedArticles(articles=_collection(reader, caller))


@route("POST /api/saved", allow=account_holder)
def save_articles(work: Work, body: ToSave) -> Ok | SyncedArticles:
    """`article` replaces what was saved under its slug. `articles` adds those not yet saved, and gives them all."""
    if body.articles is None:
        commands.save_article(work, body.article or {"slug": body.slug})
        return Ok()
    skipped = commands.save_new_articles(work, body.articles)
    synced = len(body.articles) - len(skipped)
    return SyncedArticles(articles=_collection(work, work.caller), synced=synced, skipped=skipped)


@route("DELETE /api/saved", allow=account_holder)
def remove_saved(work: Work, query: WhichSaved, body: WhichSaved) -> Ok:
    """Takes an article out of the caller's saved ones."""
    if not (slug := body.slug or query.slug):
        raise Malformed("invalid_slug", "Send the `slug`.")
    commands.remove_saved(work, slug)
    return Ok()


def _collection(reader: Reader, caller: Caller) -> list[dict[str, Any]]:
    return [item.article | {"savedAt": item.saved_at} for item in saved_by(reader, caller.account_id)]
