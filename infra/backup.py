"""A backup is a zip that either database can restore: the log, the keys and the encrypted files."""

import zipfile
import zlib
from collections.abc import Callable, Iterable
from itertools import islice
from typing import IO, Any, NamedTuple

import msgspec
from msgspec import Struct

from attestary.domain.errors import Conflict, Malformed, Unavailable
from attestary.domain.times import now_text
from attestary.infra.files.blobs import Blobs
from attestary.infra.store.caches import UNFINISHED, ask_for_refill
from attestary.infra.store.database import Database, Sql
from attestary.infra.store.keyring import rewrapped
from attestary.infra.store.raw import COLUMNS, PAGE, StoredEvent, stored_events, trail_ids
from attestary.infra.store.schema import FORMAT_VERSION, require_known_format

_FACTS, _EVENTS, _TRAILS, _BLOBS = "store.json", "events.jsonl", "trails.jsonl", "blobs/"
_Head = tuple[str, int, str, bytes]


class _Facts(Struct):
    format: int
    time: str
    last_number: int
    secret: str | None
    keyring: dict[str, bytes]
    deliveries: list[tuple[str, str, int, float | None, int, str | None]]


class Copied(NamedTuple):
    time: str
    events: int
    files: int
    missing_files: list[str]


def back_up(database: Database, blobs: Blobs, secret: str | None, target: IO[bytes]) -> Copied:
    """Copies one moment of the store, while writers go on."""
    events, file_ids, time = 0, [], now_text()
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as backup:
        with database.connect() as sql, sql.snapshot():
            sql.take_time()
            with backup.open(_EVENTS, "w", force_zip64=True) as lines:
                for row in (row for trail in trail_ids(sql) for row in stored_events(sql, trail)):
                    lines.write(msgspec.json.encode(row) + b"\n")
                    events += 1
                    if row.secret and row.stream.startswith("file:"):
                        file_ids.append(row.stream.rpartition(":")[2])
            with backup.open(_TRAILS, "w", force_zip64=True) as lines:
                after, query = "", "SELECT id, size, time, frontier FROM trails WHERE id > ? ORDER BY id LIMIT ?"
                while page := sql.rows(query, [after, PAGE]):
                    lines.write(msgspec.json.Encoder().encode_lines(page))
                    after = page[-1][0]
            keyring = dict(sql.rows("SELECT name, wrapped FROM keyring"))
            deliveries = sql.rows("SELECT follower, trail, idx, due, attempts, error FROM deliveries")
            [(last_number,)] = sql.rows(sql.dialect["last_number"])
        backup.writestr(
            _FACTS, msgspec.json.encode(_Facts(FORMAT_VERSION, time, last_number, secret, keyring, deliveries))
        )
        missing = []
        for file_id in file_ids:
            if (sealed := blobs.get(file_id)) is None:
                missing.append(file_id)
            else:
                backup.writestr(_BLOBS + file_id, sealed, zipfile.ZIP_STORED)
    return Copied(time, events, len(file_ids) - len(missing), missing)


def restore(database: Database, blobs: Blobs, secret: str, source: IO[bytes]) -> Copied:
    """Fills an empty store, in one transaction. Its keys are wrapped anew, by `secret`.

    That transaction leaves word that read models and caches are missing, so whoever opens the store next builds them.
    """
    try:
        with zipfile.ZipFile(source) as backup:
            facts = msgspec.json.decode(backup.read(_FACTS), type=_Facts)
            require_known_format(facts.format)
            keyring = rewrapped(facts.keyring, facts.secret or secret, secret)
            return database.maintain(lambda sql: _fill(sql, blobs, backup, facts, keyring))
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, msgspec.DecodeError) as error:
        raise Malformed("invalid_backup", f"This is not a whole Attestary backup: {error}.") from None
    except OSError as error:
        raise Unavailable("backup_unreadable", f"The backup cannot be read: {error}.") from None


def finish_restore(database: Database, refill_caches: Callable[[], None]) -> None:
    """For a store whose read models have been built. It does nothing unless a restore or an upgrade asked for it."""
    with database.connect() as sql:
        is_unfinished = sql.rows("SELECT 1 FROM read_models WHERE name = ?", [UNFINISHED])
    if is_unfinished:
        refill_caches()
        database.maintain(lambda sql: sql.run("DELETE FROM read_models WHERE name = ?", [UNFINISHED]))


def _fill(sql: Sql, blobs: Blobs, backup: zipfile.ZipFile, facts: _Facts, keyring: dict[str, bytes]) -> Copied:
    sql.lock_table("trails")
    if sql.rows("SELECT 1 FROM events LIMIT 1"):
        raise Conflict("store_not_empty", "A backup is restored only into an empty store, and this one has events.")
    sql.run("DELETE FROM read_models")
    ask_for_refill(sql)
    sql.run("DELETE FROM keyring")
    _insert(sql, "keyring (name, wrapped)", keyring.items())
    _insert(sql, "deliveries (follower, trail, idx, due, attempts, error)", facts.deliveries)
    sql.run(sql.dialect["set_number"], [max(facts.last_number, 1)])
    with backup.open(_TRAILS) as lines:
        _insert(sql, "trails (id, size, time, frontier)", map(msgspec.json.Decoder(_Head).decode, lines))
    with backup.open(_EVENTS) as lines:
        events = _insert(sql, f"events ({COLUMNS})", map(msgspec.json.Decoder(StoredEvent).decode, lines))
    names = [name for name in backup.namelist() if name.startswith(_BLOBS)]
    for name in names:
        blobs.put(name.rpartition("/")[2], backup.read(name))
    return Copied(facts.time, events, len(names), [])


def _insert(sql: Sql, table: str, rows: Iterable[tuple[Any, ...]]) -> int:
    count, rest = 0, iter(rows)
    while page := list(islice(rest, PAGE)):
        sql.write({f"INSERT INTO {table} VALUES ({', '.join('?' * len(page[0]))})": page})
        count += len(page)
    return count
