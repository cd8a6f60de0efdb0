"""Files, each encrypted with a key of its own."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from hashlib import sha256

from cryptography.exceptions import InvalidTag

from attestary.commands.ports.files import Damaged
from attestary.domain.errors import Unavailable
from attestary.domain.files.stored_file import FileStored, SealedFile
from attestary.domain.ids import new_id
from attestary.infra.files.blobs import Blobs
from attestary.infra.files.uploads import ABANDONED_SECONDS, PendingUploads
from attestary.infra.store.codec import decode_entry
from attestary.infra.store.keyring import KEY_SIZE, seal, unseal
from attestary.infra.store.raw import StoredEvent


def file_of(row: StoredEvent) -> SealedFile:
    """The file that a live `file.stored` event stored."""
    event = decode_entry(row.header, row.payload, row.secret).event
    assert isinstance(event, FileStored)
    return event.file


class Vault:
    def __init__(
        self, blobs: Blobs, wrapping_key: bytes, find: Callable[[str, str], SealedFile], pending: PendingUploads
    ) -> None:
        self.pending = pending
        self.blobs = blobs
        self._wrapping_key = wrapping_key
        self._find = find

    @contextmanager
    def staged(self, content: bytes) -> Iterator[SealedFile]:
        """Store the bytes, for a change that commits inside the block. They go again if that change is refused."""
        file_id, key, begun = new_id(), os.urandom(KEY_SIZE), time.time()
        self.pending.begin(file_id)
        self.blobs.put(file_id, seal(key, content, file_id))
        try:
            yield SealedFile(
                file_id, sha256(content).hexdigest(), len(content), seal(self._wrapping_key, key, file_id).hex()
            )
        except Exception as error:
            # With the database gone, the commit may have happened. The sweep finds out.
            if not isinstance(error, Unavailable):
                with suppress(Unavailable):
                    self.blobs.delete(file_id)
                    self.pending.end(file_id)
            raise
        self.pending.end(file_id)
        if time.time() - begun > ABANDONED_SECONDS:  # This process stood still for so long that it passed for dead.
            self.blobs.put(file_id, seal(key, content, file_id))

    def read(self, trail: str, file_id: str) -> bytes:
        return self.open(self._find(trail, file_id))

    def open(self, file: SealedFile) -> bytes:
        """The plain bytes, checked against the hash in the log."""
        sealed = self.blobs.get(file.id)
        if sealed is None:
            raise Damaged("file_missing", f"The file {file.id} is missing from the file store.")
        with suppress(InvalidTag, ValueError):
            content = unseal(self.key_of(file), sealed, file.id)
            if sha256(content).hexdigest() == file.sha256:
                return content
        raise Damaged("file_altered", f"The stored bytes of the file {file.id} were altered.")

    def key_of(self, file: SealedFile) -> bytes:
        """What derives from a file is sealed with this too, and so dies with the file."""
        return unseal(self._wrapping_key, bytes.fromhex(file.wrapped_key), file.id)
