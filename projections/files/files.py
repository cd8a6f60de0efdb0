from collections.abc import Collection

from msgspec import Struct

from attestary.domain.errors import NotFound
from attestary.domain.files.stored_file import FileStored, SealedFile, StoredFile
from attestary.domain.log.read_model import Reader, Rows, read_model


class FileRow(Struct, frozen=True):
    trail: str
    position: int
    file: SealedFile


@read_model(FileRow, ("trail", "position"))
def files(rows: Rows[FileRow], event: FileStored) -> None:
    rows.put(FileRow(event.header.trail, event.header.index, event.file))


def sealed_file(reader: Reader, trail: str, file_id: str) -> SealedFile:
    row = reader.get(files, StoredFile.stream(trail, file_id))
    if row is None:
        raise NotFound("file_not_found", "There is no such file, or it was erased.")
    return row.file


def sealed_files(reader: Reader, trail: str, file_ids: Collection[str]) -> list[SealedFile]:
    """Those that are not erased."""
    return [row.file for row in reader.find(files, {"stream IN": [StoredFile.stream(trail, one) for one in file_ids]})]
