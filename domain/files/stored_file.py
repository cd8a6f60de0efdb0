from msgspec import Struct

from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event


class SealedFile(Struct, frozen=True):
    """A file whose encrypted bytes are in the blob store."""

    id: str
    sha256: str  # Of the plain bytes.
    size: int
    wrapped_key: str


class FileStored(Event):
    """Its secret is the file's wrapped key, so the file dies when the stream is erased."""

    TOPIC = "file.stored"
    TEXT = "Stored a file of {size:byte}"
    KEPT = ""  # Whatever refers to the file is undone, and a redo finds it still there.
    sha256: str
    size: int

    @property
    def file(self) -> SealedFile:
        return SealedFile(self.header.key, self.sha256, self.size, self.secret or "")


class StoredFile(Aggregate):
    """A stream for each file. Whatever holds a file refers to it by id."""

    KIND = "file"
