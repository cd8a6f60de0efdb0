import re
import time

from attestary.infra.store.database import Database, Sql
from attestary.infra.store.keyring import Keyring, seal, unseal
from attestary.infra.store.work import StoreWork

KEPT_SECONDS = 24 * 3600
SWEPT_AT_ONCE = 500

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
            sql.write({"INSERT INTO reply_trails VALUES (?, ?) ON CONFLICT DO NOTHING": [(one, key) for one in trails]})
            return None
        return unseal(self._key, sql.rows("SELECT sealed FROM replies WHERE key = ?", [key])[0][0], key)

    def sweep(self) -> None:
        """A few at a time, so that other writers get their turns."""
        while self._database.submit(_delete_expired).result():
            pass


def _delete_expired(sql: Sql) -> int:
    expired = sql.rows("SELECT key, trails FROM replies WHERE expires < ? LIMIT ?", [time.time(), SWEPT_AT_ONCE])
    sql.write(
        {
            "DELETE FROM replies WHERE key = ?": [(key,) for key, _ in expired],
            "DELETE FROM reply_trails WHERE trail = ? AND key = ?": [
                (trail, key) for key, trails in expired for trail in trails.split()
            ],
        }
    )
    return len(expired)
