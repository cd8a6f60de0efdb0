"""ANALYZE copies sample values into `pg_stats`, where erasure does not reach. So it is kept away from users' text."""

import re
from collections import defaultdict
from collections.abc import Collection

from attestary.infra.store.database import Sql

# Ids, times and states, by which queries choose their rows.
_IMPERSONAL = re.compile(r"(.*_)?(id|at)|stream|trail|actor|change|follower|created_by|status|state|due|time")

_SAMPLED_COLUMNS = """
SELECT relname::text, attname::text, format_type(atttypid, atttypmod), attcollation::regcollation::text,
    EXISTS (SELECT FROM pg_stats AS s WHERE (schemaname, tablename, s.attname) = (current_schema(), relname, a.attname))
FROM pg_attribute AS a JOIN pg_class ON attrelid = pg_class.oid
WHERE relname::text = ANY(?) AND relnamespace = current_schema()::regnamespace AND attnum > 0
    AND atttypid IN ('text'::regtype, 'bytea'::regtype, 'tsvector'::regtype) AND attstattarget IS DISTINCT FROM 0"""


def hide_text_columns(sql: Sql, tables: Collection[str]) -> None:
    changes = defaultdict(list)
    for table, column, kind, collation, has_samples in sql.rows(_SAMPLED_COLUMNS, [list(tables)]):
        if _IMPERSONAL.fullmatch(column) and (table, column) != ("snapshots", "state"):
            continue
        if has_samples:  # Setting a column's type, even to the same, is the one way for its owner to drop them.
            changes[table].append(
                f'ALTER "{column}" TYPE {kind}' + ("" if collation == "-" else f" COLLATE {collation}")
            )
        changes[table].append(f'ALTER "{column}" SET STATISTICS 0')
    for table, own in changes.items():
        sql.run(f"ALTER TABLE {table} {', '.join(own)}")
