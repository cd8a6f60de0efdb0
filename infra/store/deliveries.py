"""Hands committed events to followers.

A delivery is a row that commits with its event and goes when the follower is done. So there is no cursor for a
late commit to fall behind, and an event that fails holds up no other.
"""

import logging
import time
from collections.abc import Sequence
from typing import NamedTuple

from attestary.commands.ports.followers import Follower
from attestary.commands.ports.leases import LEASE_SECONDS
from attestary.domain.errors import Refusal
from attestary.infra.leases import ScratchLeases
from attestary.infra.store.database import Database, Values
from attestary.infra.store.reader import StoreReader
from attestary.infra.store.scratch import StoredScratch

BATCH = 32
RETRY_SECONDS = (1, 3, 10, 30, 120, 600, 1800, 3600)

_ONE = "follower = ? AND trail = ? AND idx = ?"

log = logging.getLogger(__name__)


class Parked(NamedTuple):
    follower: str
    trail: str
    position: int
    error: str


class Deliveries:
    def __init__(
        self, database: Database, followers: Sequence[Follower], retries: Sequence[float] = RETRY_SECONDS
    ) -> None:
        self._database = database
        self._followers = {follower.name: follower for follower in followers}
        self._retries = retries
        self._leases = ScratchLeases(StoredScratch(database))

    def deliver_due(self) -> int:
        """Gives the number of deliveries that were tried."""
        query = "SELECT follower, trail, idx, attempts FROM deliveries WHERE due <= ? ORDER BY due, idx LIMIT ?"
        with self._database.connect() as sql:
            due = sql.rows(query, (time.time(), BATCH))
        tried = 0
        for follower, trail, index, attempts in due:
            with self._leases.hold(f"delivery:{follower}:{trail}:{index}") as is_ours:
                if is_ours and self._count_attempt(follower, trail, index, attempts=attempts):
                    self._deliver(follower, trail, index, attempts=attempts)
                    tried += 1
        return tried

    def parked(self) -> list[Parked]:
        with self._database.connect() as sql:
            rows = sql.rows("SELECT follower, trail, idx, error FROM deliveries WHERE due IS NULL ORDER BY trail, idx")
        return [Parked(*row) for row in rows]

    def retry_parked(self) -> int:
        return self._run("UPDATE deliveries SET due = ?, attempts = 0 WHERE due IS NULL", [time.time()])

    def pending(self, follower: str) -> list[tuple[str, int]]:
        """The trail and the index of each event that it has yet to handle, whether or not that is due."""
        with self._database.connect() as sql:
            return sql.rows("SELECT trail, idx FROM deliveries WHERE follower = ?", [follower])

    def cancel(self, follower: str, places: Sequence[tuple[str, int]]) -> None:
        rows = [(follower, *place) for place in places]
        self._database.submit(lambda sql: sql.write({f"DELETE FROM deliveries WHERE {_ONE}": rows})).result()

    def _count_attempt(self, follower: str, trail: str, index: int, *, attempts: int) -> bool:
        """False if another worker has made this attempt since the row was read."""
        statement = f"UPDATE deliveries SET due = ?, attempts = attempts + 1 WHERE {_ONE} AND attempts = ?"
        return self._run(statement, (time.time() + LEASE_SECONDS, follower, trail, index, attempts)) > 0

    def _deliver(self, follower: str, trail: str, index: int, *, attempts: int) -> None:
        place = (follower, trail, index)
        try:
            with self._database.connect() as sql:
                [entry] = StoreReader(sql).entries(trail, index - 1, 1)
            if entry.event:
                self._followers[follower].handle(entry.event)
        except Exception as error:
            due = time.time() + self._retries[attempts] if attempts < len(self._retries) else None
            # Not the error's own words, which may quote personal text that erasure would then miss.
            cause = error.code if isinstance(error, Refusal) else type(error).__name__
            log.exception(
                "Event %s of trail %s failed %s: %s", index, trail, follower, "will retry" if due else "parked"
            )
            self._run(f"UPDATE deliveries SET due = ?, error = ? WHERE {_ONE}", (due, cause, *place))
        else:
            self._run(f"DELETE FROM deliveries WHERE {_ONE}", place)

    def _run(self, statement: str, values: Values) -> int:
        return self._database.submit(lambda sql: sql.run(statement, values)).result()
