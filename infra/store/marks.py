"""Compares many trails with what a read model says of them. The database does it, and sends only what differs.

Neither query has a join, for which PostgreSQL may compare every pair while its statistics are stale.
"""

from typing import Any

from attestary.domain.log.read_model import Where
from attestary.infra.store.database import ReadOnlySql
from attestary.infra.store.tables import Table, conditions_of


def outgrown_marks(sql: ReadOnlySql, marks: Table[Any], stream: str) -> list[tuple[str, int, int]]:
    size = "(SELECT size FROM trails WHERE id = mark.key)"
    query = f"SELECT key, size, {size} FROM {marks.name} AS mark WHERE stream = ? AND size < {size}"
    return sql.rows(query, [stream])


def unmarked_trails(sql: ReadOnlySql, marks: Table[Any], stream: str, among: Table[Any], where: Where) -> list[str]:
    conditions, values = conditions_of(sql, where)
    own_trail = f"substr(stream, {sql.dialect['position']}(stream, ':') + 1)"
    trails = f"SELECT coalesce(nullif(key, ''), {own_trail}) FROM {among.name} {conditions}"
    query = f"{trails} EXCEPT SELECT key FROM {marks.name} WHERE stream = ?"
    return [trail for (trail,) in sql.rows(query, [*values, stream])]
