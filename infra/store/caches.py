from collections.abc import Collection
from typing import Protocol

from attestary.infra.store.database import Sql


class Cache(Protocol):
    """Tables that derive from the log but are no read model. Backups leave them out."""

    def create(self, sql: Sql) -> None:
        """Make the tables unless they exist."""

    def forget(self, sql: Sql, streams: Collection[str]) -> None:
        """Destroy all that derives from these streams. It runs in the transaction that erases them."""

    def scrub(self, sql: Sql) -> None:
        """Drop what a deletion leaves behind in an index. It runs once, after an erasure's last `forget`."""
