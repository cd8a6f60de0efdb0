"""Writes a table's live rows into new files while others go on using it, and then swaps the two.

A plain VACUUM leaves a dead row's bytes in its page, and VACUUM FULL stops everyone for as long as it copies.
Here a trigger notes the keys that change meanwhile, and only the last of those are copied under a lock.
The copy and the swap are one transaction, so a crash leaves the old table whole.
"""

import time
from contextlib import suppress

from psycopg import errors

from attestary.infra.store.database import Contended, Sql
from attestary.infra.store.postgres_connection import SNAPSHOT_GATE

PATIENCE_SECONDS = 20
SHORTEST_WAIT_SECONDS = 0.02
FEW_CHANGES = 50
MOST_ROUNDS = 10

_COPY, _CHANGES, _NOTE_CHANGE = "rewrite_copy", "rewrite_changes", "rewrite_note_change"

_KEY_COLUMNS = """SELECT quote_ident(attname) FROM pg_index JOIN pg_attribute ON attrelid = indrelid
WHERE indrelid = to_regclass(?) AND indisprimary AND attnum = ANY(indkey)"""
_UNSAMPLED_COLUMNS = """SELECT quote_ident(attname) FROM pg_attribute
WHERE attrelid = to_regclass(?) AND attnum > 0 AND NOT attisdropped AND attstattarget = 0"""
_INDEXES = """SELECT quote_ident(relname), indisunique, pg_get_indexdef(indexrelid), pg_get_constraintdef(c.oid)
FROM pg_index JOIN pg_class ON pg_class.oid = indexrelid LEFT JOIN pg_constraint AS c ON conindid = indexrelid
WHERE indrelid = to_regclass(?)"""
_NOTED_TABLES = "SELECT tgrelid::regclass::text FROM pg_trigger WHERE tgfoid = to_regproc(?)"
_IS_UNLOGGED = "SELECT 1 FROM pg_class WHERE oid = to_regclass(?) AND relpersistence = 'u'"
_IS_AS_WE_MADE_IT = """SELECT 1 FROM pg_class AS t WHERE oid = to_regclass(?)
AND pg_get_userbyid(relowner) = current_user AND relacl IS NULL AND reloptions IS NULL AND reltablespace = 0
AND NOT relrowsecurity AND NOT EXISTS (SELECT FROM pg_publication_tables WHERE tablename = relname)
AND NOT EXISTS (SELECT FROM pg_attribute WHERE attrelid = t.oid AND attacl IS NOT NULL)
AND NOT EXISTS (SELECT FROM pg_trigger WHERE tgrelid = t.oid)
AND NOT EXISTS (
    SELECT FROM pg_depend WHERE refclassid = 'pg_class'::regclass AND refobjid = t.oid AND deptype = 'n'
)"""


def can_be_swapped(sql: Sql, table: str) -> bool:
    """A copy would lose what an operator has added to it: grants, options, views, triggers or a publication."""
    return bool(sql.rows(_IS_AS_WE_MADE_IT, [table]))


def drop_leftovers(sql: Sql) -> None:
    """Of a rewrite that was cut off. Waiting for a backup at the gate holds up no writer."""
    for (table,) in sql.rows(_NOTED_TABLES, [_NOTE_CHANGE]):
        _stop_vacuuming(sql, table)
        _between_others(sql, f"LOCK TABLE {SNAPSHOT_GATE}; DROP TRIGGER {_NOTE_CHANGE} ON {table}")
    _stop_noting(sql)


def note_changes(sql: Sql, table: str) -> None:
    """The first of a rewrite's two transactions."""
    keys = _key_columns(sql, table)
    old, new = (", ".join(f"{row}.{key}" for key in keys) for row in ("OLD", "NEW"))
    sql.run(f"CREATE UNLOGGED TABLE {_CHANGES} AS SELECT {', '.join(keys)} FROM {table} WITH NO DATA")
    sql.run(
        f"CREATE FUNCTION {_NOTE_CHANGE}() RETURNS trigger LANGUAGE plpgsql "
        f"AS 'BEGIN INSERT INTO {_CHANGES} VALUES ({old}), ({new}); RETURN NULL; END'"
    )
    _stop_vacuuming(sql, table)
    _between_others(
        sql,
        f"CREATE TRIGGER {_NOTE_CHANGE} AFTER INSERT OR UPDATE OR DELETE ON {table} "
        f"FOR EACH ROW EXECUTE FUNCTION {_NOTE_CHANGE}()",
    )


def copy_and_swap(sql: Sql, table: str) -> None:
    """The second transaction."""
    if sql.rows(_NOTED_TABLES, [_NOTE_CHANGE]) != [(table,)]:
        raise Contended  # Another process has made the table anew, or taken our trigger for a leftover.
    _stop_vacuuming(sql, table)
    _copy_rows(sql, table)
    index_names = _copy_indexes(sql, table)
    sql.run(f"ANALYZE {_COPY}")
    # The changes have no statistics, and must not tempt the planner to read a whole table under the lock.
    sql.run("SET LOCAL enable_hashjoin = off; SET LOCAL enable_mergejoin = off; SET LOCAL jit = off")
    catch_up = _catching_up(table, ", ".join(_key_columns(sql, table)))
    for _ in range(MOST_ROUNDS):
        if sql.run(catch_up) <= FEW_CHANGES:
            break
    # A snapshot from before the swap would find the copy empty, so the swap waits until there is none.
    swap = f"LOCK TABLE {SNAPSHOT_GATE}, {table}; {catch_up}; DROP TABLE {table}; ALTER TABLE {_COPY} RENAME TO {table}"
    _between_others(sql, swap, before_each_try=catch_up)
    for passing, lasting in index_names.items():
        sql.run(f"ALTER INDEX {passing} RENAME TO {lasting}")
    _stop_noting(sql)


def _key_columns(sql: Sql, table: str) -> list[str]:
    return [name for (name,) in sql.rows(_KEY_COLUMNS, [table])]


def _copy_rows(sql: Sql, table: str) -> None:
    kind = "UNLOGGED" if sql.rows(_IS_UNLOGGED, [table]) else ""
    sql.run(f"CREATE {kind} TABLE {_COPY} (LIKE {table} INCLUDING ALL EXCLUDING INDEXES)")
    for (column,) in sql.rows(_UNSAMPLED_COLUMNS, [table]):
        sql.run(f"ALTER TABLE {_COPY} ALTER {column} SET STATISTICS 0")
    sql.run(f"INSERT INTO {_COPY} SELECT * FROM {table}")


def _copy_indexes(sql: Sql, table: str) -> dict[str, str]:
    """Gives the name that each new index is to take."""
    names = {}
    for number, (name, is_unique, definition, constraint) in enumerate(sql.rows(_INDEXES, [table])):
        names[passing := f"{_COPY}_{number}"] = name
        if constraint:
            sql.run(f"ALTER TABLE {_COPY} ADD CONSTRAINT {passing} {constraint}")
        else:
            kind, method = "UNIQUE INDEX" if is_unique else "INDEX", definition.partition(" USING ")[2]
            sql.run(f"CREATE {kind} {passing} ON {_COPY} USING {method}")
    return names


def _catching_up(table: str, keys: str) -> str:
    """One statement sees one moment, so unique values cannot clash. The count makes the DELETE run first."""
    is_changed = f"({keys}) IN (SELECT * FROM changed)"
    return (
        f"WITH changed AS (DELETE FROM {_CHANGES} RETURNING {keys}), "
        f"outdated AS (DELETE FROM {_COPY} WHERE {is_changed} RETURNING 1) "
        f"INSERT INTO {_COPY} SELECT * FROM {table} WHERE {is_changed} AND (SELECT count(*) FROM outdated) >= 0"
    )


def _stop_noting(sql: Sql) -> None:
    sql.run(f"DROP FUNCTION IF EXISTS {_NOTE_CHANGE}; DROP TABLE IF EXISTS {_CHANGES}")


def _stop_vacuuming(sql: Sql, table: str) -> None:
    """Autovacuum gives way only to one who waits for a second. Readers and writers pass this lock."""
    sql.run(f"SET LOCAL lock_timeout = '{PATIENCE_SECONDS}s'; LOCK TABLE {table} IN SHARE UPDATE EXCLUSIVE MODE")


def _between_others(sql: Sql, statements: str, before_each_try: str = "") -> None:
    """Everyone queues behind a lock that is waited for. So it asks often, and waits longer only as time goes by."""
    started = time.monotonic()
    while (waited := time.monotonic() - started) < PATIENCE_SECONDS:
        if before_each_try:
            sql.run(before_each_try)
        seconds = max(SHORTEST_WAIT_SECONDS, waited / 10)
        sql.run(f"SAVEPOINT locking; SET LOCAL lock_timeout = {seconds * 1000:.0f}")
        with suppress(errors.LockNotAvailable, errors.DeadlockDetected):
            sql.run(f"{statements}; RELEASE locking")
            return
        sql.run("ROLLBACK TO locking; RELEASE locking")
        time.sleep(2 * seconds)
    raise Contended
