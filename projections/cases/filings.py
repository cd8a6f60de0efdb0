from msgspec import Struct

from attestary.domain.cases.evidence import Evidence
from attestary.domain.cases.filings import Filed, Filing
from attestary.domain.cases.numbering import Numbering, NumberingEvent
from attestary.domain.log.read_model import Reader, Rows, read_model


class FilingRow(Struct, frozen=True):
    case_id: str
    position: int
    filing: Filing


@read_model(FilingRow, ("case_id", "position"))
def case_filings(rows: Rows[FilingRow], event: Filed) -> None:
    rows.put(FilingRow(event.header.trail, event.header.index, event.filing))


@read_model(Numbering)
def case_numbering(rows: Rows[Numbering], event: NumberingEvent) -> None:
    rows.put(event.applied_to(rows.get() or Numbering()))


def filings_of(reader: Reader, case_id: str) -> list[Filing]:
    """Oldest first."""
    return [row.filing for row in reader.find(case_filings, {"case_id": case_id}, "position")]


def numbering_of(reader: Reader, case_id: str) -> Numbering:
    return reader.get(case_numbering, Evidence.stream(case_id)) or Numbering()
