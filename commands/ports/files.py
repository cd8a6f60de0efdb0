from contextlib import AbstractContextManager
from typing import Protocol

from attestary.domain.errors import Unavailable
from attestary.domain.files.stored_file import SealedFile


class Files(Protocol):
    """Stored files, each encrypted with a key of its own. Reading raises `Damaged` unless the bytes fit their hash."""

    def staged(self, content: bytes) -> AbstractContextManager[SealedFile]:
        """Store the bytes, for a change that commits inside the block. They go again if that change is refused."""

    def read(self, trail: str, file_id: str) -> bytes: ...

    def open(self, file: SealedFile) -> bytes: ...


class Damaged(Unavailable):
    """A file's stored bytes are missing (`file_missing`) or are not those that were stored (`file_altered`)."""
