"""When each case last got a file, so that the reading of files knows where to look."""

from msgspec import Struct

from attestary.domain.cases.evidence import DocumentAdded, DocumentEdited
from attestary.domain.log.read_model import Reader, Rows, read_model


class FileChange(Struct, frozen=True):
    case_id: str
    time: str


@read_model(FileChange, ("time",))
def case_file_changes(rows: Rows[FileChange], event: DocumentAdded | DocumentEdited) -> None:
    if event.item.file if isinstance(event, DocumentAdded) else event.field == "file":
        rows.put(FileChange(event.header.trail, event.header.time))


def files_changed_since(reader: Reader, time: str) -> list[FileChange]:
    return reader.find(case_file_changes, {"time >": time}, "time")
