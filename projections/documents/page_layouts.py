from msgspec import Struct

from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.page_layout import PageLayout, Pages, PagesLaidOut
from attestary.domain.log.read_model import Reader, Rows, read_model
from attestary.projections.documents.access import require_document


class LayoutRow(Struct, frozen=True):
    layout: PageLayout | None


@read_model(LayoutRow)
def page_layouts(rows: Rows[LayoutRow], event: PagesLaidOut) -> None:
    rows.put(LayoutRow(event.layout))


def page_layout_of(reader: Reader, caller: Caller, doc_id: str) -> PageLayout | None:
    """None if it was never given one."""
    require_document(reader, caller, doc_id, hidden=True)
    row = reader.get(page_layouts, Pages.stream(doc_id))
    return row.layout if row else None
