from collections.abc import Collection
from typing import Protocol

from attestary.infra.store.database import Sql

UNFINISHED = "unfinished restore"  # A row of `read_models`, until the caches are filled.


class Cache(Protocol):
    """Tables that derive from the log but are no read model. Backups leave them out."""

    tables: Collection[str]  # Those that may hold what is erased.

    def create(self, sql: Sql) -> None:
        """Make the tables unless they exist."""

    def forget(self, sql: Sql, streams: Collection[str]) -> None:
        """Destroy all that derives from these streams. It runs in the transaction that erases them."""


def ask_for_refill(sql: Sql) -> None:
    """Whoever opens the store next fills the caches first."""
    sql.run("INSERT INTO read_models (name, shape) VALUES (?, '') ON CONFLICT DO NOTHING", [UNFINISHED])
