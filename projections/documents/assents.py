from msgspec import Struct

from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.assents import Assented
from attestary.domain.log.read_model import Reader, Rows, read_model
from attestary.projections.accounts.accounts import name_of
from attestary.projections.documents.access import require_document
from attestary.projections.documents.versions import version_by_id


class AssentRow(Struct, frozen=True):
    doc_id: str
    version_id: int
    number: int
    sha256: str
    account_id: str
    time: str
    change: str


@read_model(AssentRow, ("doc_id", "version_id", "time"))
def assents(rows: Rows[AssentRow], event: Assented) -> None:
    header = event.header
    row = AssentRow(
        doc_id=header.trail,
        version_id=event.version_id,
        number=event.number,
        sha256=event.sha256,
        account_id=event.account_id,
        time=header.time,
        change=header.change,
    )
    rows.put(row, event.account_id)


def assents_to(reader: Reader, caller: Caller, doc_id: str, version_id: int) -> list[tuple[AssentRow, str]]:
    """Oldest first, each with the name of who gave it."""
    require_document(reader, caller, doc_id, hidden=True)
    version_by_id(reader, doc_id, version_id)
    rows = reader.find(assents, {"doc_id": doc_id, "version_id": version_id}, "time")
    return [(row, name_of(reader, row.account_id)) for row in rows]
