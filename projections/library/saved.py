from attestary.domain.library.saved import ItemSaved, SavedEvent, SavedItem, SavedItems
from attestary.domain.log.read_model import Reader, Rows, read_model


@read_model(SavedItem, ("stream", "saved_at"))
def saved_items(rows: Rows[SavedItem], event: SavedEvent) -> None:
    if isinstance(event, ItemSaved):
        rows.put(event.item, event.item.slug)
    else:
        rows.delete(event.item.slug)


def saved_by(reader: Reader, account_id: str) -> list[SavedItem]:
    return reader.find(saved_items, {"stream": SavedItems.stream(account_id)}, "saved_at DESC, key")


def saved_under(reader: Reader, account_id: str, slug: str) -> SavedItem | None:
    return reader.get(saved_items, SavedItems.stream(account_id), slug)
