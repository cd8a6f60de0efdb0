"""Whether the parts that a server stands on can be used. Each check raises if its part is down."""

import tempfile
from pathlib import Path

from attestary.domain.errors import Unavailable
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.infra.files.blobs import Blobs
from attestary.infra.store.deliveries import Deliveries
from attestary.infra.store.store import Store


class HealthChecks:
    def __init__(self, *, store: Store, blobs: Blobs, deliveries: Deliveries, folder: Path) -> None:
        self._store = store
        self._blobs = blobs
        self._deliveries = deliveries
        self._folder = folder

    def database(self) -> None:
        self._store.reader.trail_size(SYSTEM_TRAIL)

    def storage(self) -> None:
        with tempfile.TemporaryFile(dir=self._folder, buffering=0) as file:
            file.write(b"probe")
        self._blobs.get("probe")

    def followers(self) -> None:
        if parked := self._deliveries.parked():
            raise Unavailable("parked", f"{len(parked)} events are parked. See `attestary admin parked`.")
