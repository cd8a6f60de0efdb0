"""Rows that the contract finds by an integer id alone."""

from attestary.domain.documents.items import missing
from attestary.domain.log.read_model import Reader, ReadModel, Row


def item_by_id(reader: Reader, model: ReadModel[Row], item_id: int) -> Row | None:
    """None if it is deleted."""
    rows = reader.find(model, {"id": item_id})
    return next((row for row in rows if not getattr(row, "deleted_at", "")), None)


def existing_item(reader: Reader, model: ReadModel[Row], item_id: int, kind: str) -> Row:
    if (row := item_by_id(reader, model, item_id)) is None:
        raise missing(kind)
    return row
