"""The second half of an erasure: what cannot be done in its transaction."""

from attestary.infra.crossref.client import CACHE_PREFIX
from attestary.infra.files.blobs import Blobs
from attestary.infra.store.deliveries import Deliveries
from attestary.infra.store.scratch import StoredScratch
from attestary.infra.store.store import Store

FOLLOWER = "scrub"
HEAD_START_SECONDS = 3  # Of the request that erased. The follower is for when that was cut off.


class StoreScrubber:
    def __init__(self, *, store: Store, blobs: Blobs, scratch: StoredScratch, deliveries: Deliveries) -> None:
        self._store = store
        self._blobs = blobs
        self._scratch = scratch
        self._deliveries = deliveries

    def scrub(self, change: str) -> None:
        headers = [header for header, _ in self._store.reader.entries_of(change)]
        for stream in (stream for header in headers for stream in header.erased):
            if stream.startswith("file:"):
                self._blobs.delete(stream.rpartition(":")[2])
        self._scratch.drop_all(CACHE_PREFIX)  # It cannot be told whose references those were.
        self._store.scrub()
        self._deliveries.cancel(FOLLOWER, [(header.trail, header.index) for header in headers])
