from msgspec import Struct

from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader, Rows, read_model
from attestary.domain.negotiation.exchanges import Exchange, Exchanged, ExchangeRestored, ExchangeTakenBack, TiedFile
from attestary.projections.documents.access import require_document


class ExchangeRow(Struct, frozen=True):
    doc_id: str
    time: str
    actor: str
    change: str
    exchange: Exchange
    deleted_at: str = ""


@read_model(ExchangeRow, ("doc_id", "deleted_at", "time"))
def word_exchanges(rows: Rows[ExchangeRow], event: Exchanged | ExchangeTakenBack | ExchangeRestored) -> None:
    header = event.header
    if isinstance(event, Exchanged):
        row = ExchangeRow(
            doc_id=header.trail, time=header.time, actor=header.actor, change=header.change, exchange=event.exchange
        )
        rows.put(row)
    else:
        rows.update(deleted_at=header.time if isinstance(event, ExchangeTakenBack) else "")


def exchanges_of(reader: Reader, doc_id: str) -> list[ExchangeRow]:
    """Those that stand, newest first."""
    return reader.find(word_exchanges, {"doc_id": doc_id, "deleted_at": ""}, "time DESC")


def base_among(rows: list[ExchangeRow]) -> TiedFile | None:
    return next((row.exchange.base for row in rows if row.exchange.base), None)


def readable_exchanges(reader: Reader, caller: Caller, doc_id: str) -> list[ExchangeRow]:
    require_document(reader, caller, doc_id, hidden=True)
    return exchanges_of(reader, doc_id)
