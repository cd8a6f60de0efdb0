import re
import time

from attestary.infra.store.database import Database
from attestary.infra.store.keyring import Keyring, seal, unseal
from attestary.infra.store.work import StoreWork

KEPT_SECONDS = 24 * 3600

# A reply may quote a trail that its change only read, such as the title of a linked document. It then has its id too.
_ID = re.compile(rb"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}")


class KeptReplies:
    """Idempotency records. Each commits with its change, is encrypted, and goes when one of its trails is erased."""

    def __init__(self, database: Database, keyring: Keyring) -> None:
        self._database = database
        self._key = keyring["replies"]

    def find(self, key: str) -> bytes | None:
        with self._database.connect() as sql:
            found = sql.rows("SELECT sealed FROM replies WHERE key = ? AND expires > ?", (key, time.time()))
        return unseal(self._key, found[0][0], key) if found else None

    def keep(self, work: StoreWork, key: str, reply: bytes) -> bytes | None:
        """Gives the reply that is already kept under the key, if any. The change must then be abandoned."""
        sql, now = work.connection, time.time()
        sql.run("DELETE FROM replies WHERE key = ? AND expires <= ?", (key, now))
        trails = {*work.trails, *(found.decode() for found in _ID.findall(reply))}
        values = (key, f" {' '.join(trails)} ", now + KEPT_SECONDS, seal(self._key, reply, key))
        if sql.run("INSERT INTO replies VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING", values):
            return None
        return unseal(self._key, sql.rows("SELECT sealed FROM replies WHERE key = ?", [key])[0][0], key)

    def sweep(self) -> None:
        self._database.submit(lambda sql: sql.run("DELETE FROM replies WHERE expires < ?", [time.time()])).result()
