from collections.abc import Sequence
from typing import Any

from attestary.commands.ports.work import Work
from attestary.domain.errors import Invalid
from attestary.domain.library.saved import SavedItems, saved_item
from attestary.projections.library.saved import saved_under


def save_article(work: Work, article: dict[str, Any]) -> None:
    """It replaces what was saved under its slug."""
    saved, item = work.load(SavedItems, work.caller.account_id), saved_item(article, work.now)
    earlier = saved_under(work, work.caller.account_id, item.slug)
    if earlier and earlier.article != item.article:
        saved.remove(earlier)
    saved.add(item)


def save_new_articles(work: Work, articles: Sequence[dict[str, Any]]) -> list[str]:
    """Adds those that are not yet saved. Gives the cause for each that it cannot take."""
    saved, skipped = work.load(SavedItems, work.caller.account_id), []
    for place, article in enumerate(articles):
        try:
            saved.add(saved_item(article, work.now))
        except Invalid as refusal:
            skipped.append(f"articles[{place}]: {refusal}")
    return skipped


def remove_saved(work: Work, slug: str) -> None:
    saved = work.load(SavedItems, work.caller.account_id)
    if item := saved_under(work, work.caller.account_id, slug):
        saved.remove(item)
