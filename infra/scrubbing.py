"""The second half of an erasure: what cannot be done in its transaction.

Each erasure's event queues a delivery, which stays until its bytes are gone. One process at a time scrubs for all
that are queued, so erasures that come together cost one pass over the database's files.
"""

import time
from collections.abc import Collection

from attestary.infra.crossref.client import CACHE_PREFIX
from attestary.infra.files.blobs import Blobs
from attestary.infra.store.database import scrub_delayed
from attestary.infra.store.deliveries import Deliveries
from attestary.infra.store.scratch import StoredScratch
from attestary.infra.store.store import Store

FOLLOWER = "scrub"
HEAD_START_SECONDS = 3  # Of the request that erased. The follower is for when that was cut off.
PATIENCE_SECONDS = 90
# A long pass is followed by a rest, so that erasures cannot take more than about a quarter of the database's time.
REST_FOR_EACH_SECOND = 3
FREE_SECONDS = 0.5

_LOOKS_UP_REFERENCES = ("link_job:", "trackers:")
_RESTING = "scrub:resting"


class StoreScrubber:
    def __init__(self, *, store: Store, blobs: Blobs, scratch: StoredScratch, deliveries: Deliveries) -> None:
        self._store = store
        self._blobs = blobs
        self._scratch = scratch
        self._deliveries = deliveries

    def scrub(self, trails: Collection[str]) -> None:
        deadline, ours = time.monotonic() + PATIENCE_SECONDS, set(trails)
        while any(trail in ours for trail, _ in self._deliveries.pending(FOLLOWER)):
            if time.monotonic() > deadline:
                raise scrub_delayed()
            with self._store.leases.hold(FOLLOWER) as is_our_turn:
                if is_our_turn and not self._scratch.get(_RESTING):
                    self._scrub_all_pending()
                    return
            time.sleep(0.1)

    def _scrub_all_pending(self) -> None:
        places = self._deliveries.pending(FOLLOWER)
        entries = (entry for trail, index in places for entry in self._store.reader.entries(trail, index - 1, 1))
        streams = [stream for header, _ in entries for stream in header.erased]
        for stream in streams:
            if stream.startswith("file:"):
                self._blobs.delete(stream.rpartition(":")[2])
        # It cannot be told whose references were looked up, so the whole cache goes.
        if has_looked_up := any(stream.startswith(_LOOKS_UP_REFERENCES) for stream in streams):
            self._scratch.drop_all(CACHE_PREFIX)
        started = time.monotonic()
        self._store.scrub(streams, scratch_too=has_looked_up)
        if (seconds := time.monotonic() - started - FREE_SECONDS) > 0:
            self._scratch.put(_RESTING, b"yes", min(REST_FOR_EACH_SECOND * seconds, PATIENCE_SECONDS / 2))
        self._deliveries.cancel(FOLLOWER, places)
