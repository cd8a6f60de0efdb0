"""The articles that one person has saved."""

from dataclasses import field
from typing import Any

import msgspec
from msgspec import Struct

from attestary.domain.errors import Invalid
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.footprint import Footprint
from attestary.domain.log.undo import Reversible

LONGEST_SLUG = 500
LARGEST_ITEM = 10_240
MOST_ITEMS = 5000


class SavedItem(Struct, frozen=True):
    slug: str
    saved_at: str
    article: dict[str, Any]  # As the client described it.


class SavedEvent(Reversible):
    item: SavedItem

    def footprint(self) -> Footprint:
        return Footprint((("saved", self.item.slug),))


class ItemSaved(SavedEvent):
    TOPIC = "saved.added"
    TEXT = "Saved the article {item.slug}"

    def apply(self, saved: "SavedItems") -> None:
        saved.slugs.add(self.item.slug)

    def undo(self, saved: "SavedItems") -> None:
        saved.remove(self.item)


class ItemUnsaved(SavedEvent):
    TOPIC = "saved.removed"
    TEXT = "Removed the saved article {item.slug}"

    def apply(self, saved: "SavedItems") -> None:
        saved.slugs.discard(self.item.slug)

    def undo(self, saved: "SavedItems") -> None:
        saved.add(self.item)


class SavedItems(Aggregate):
    KIND = "saved"

    slugs: set[str] = field(default_factory=set)

    def add(self, item: SavedItem) -> None:
        if item.slug not in self.slugs:
            if len(self.slugs) >= MOST_ITEMS:
                raise Invalid("too_many_saved", f"One account can save {MOST_ITEMS:,} articles.")
            self.record(ItemSaved(item))

    def remove(self, item: SavedItem) -> None:
        if item.slug in self.slugs:
            self.record(ItemUnsaved(item))


def saved_item(article: dict[str, Any], now: str) -> SavedItem:
    slug, saved_at = article.get("slug"), article.get("savedAt")
    if not (isinstance(slug, str) and 0 < len(slug) <= LONGEST_SLUG):
        raise Invalid("invalid_slug", f"An article needs a `slug` of 1 to {LONGEST_SLUG} characters.")
    if len(msgspec.json.encode(article).decode()) > LARGEST_ITEM:
        raise Invalid("article_too_large", f"A saved article is at most {LARGEST_ITEM:,} characters of JSON.")
    return SavedItem(slug, saved_at[:40] if isinstance(saved_at, str) and saved_at else now, article)
