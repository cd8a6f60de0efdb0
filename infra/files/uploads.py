"""Notes each blob until its change has committed, so that one whose process was killed can be swept.

The blob store is never listed: a blob that this log does not know may belong to another store in the same place.
"""

import time
from contextlib import suppress

from attestary.domain.errors import Unavailable
from attestary.infra.files.blobs import Blobs
from attestary.infra.store.database import Database
from attestary.infra.store.scratch import StoredScratch

ABANDONED_SECONDS = 3600.0

_PREFIX = "upload:"
_KEPT_SECONDS = 365 * 86400.0
_OWNER = "SELECT 1 FROM events WHERE stream >= 'file:' AND stream < 'file;' AND stream LIKE ? LIMIT 1"


class PendingUploads:
    def __init__(self, database: Database, scratch: StoredScratch, blobs: Blobs) -> None:
        self._database = database
        self._scratch = scratch
        self._blobs = blobs

    def begin(self, file_id: str) -> None:
        self._scratch.put(_PREFIX + file_id, str(time.time()).encode(), _KEPT_SECONDS)

    def end(self, file_id: str) -> None:
        with suppress(Unavailable):  # The sweep then ends it.
            self._scratch.drop(_PREFIX + file_id)

    def sweep(self) -> None:
        for key, begun in self._scratch.get_all(_PREFIX).items():
            if time.time() - float(begun) > ABANDONED_SECONDS:
                file_id = key.removeprefix(_PREFIX)
                if not self._is_committed(file_id):
                    self._blobs.delete(file_id)
                self.end(file_id)

    def _is_committed(self, file_id: str) -> bool:
        """It asks the log itself, because a read model may be damaged."""
        with self._database.connect() as sql:
            return bool(sql.rows(_OWNER, [f"%:{file_id}"]))
