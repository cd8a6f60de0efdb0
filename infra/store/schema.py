"""The stored format. docs/storage.md describes it."""

from attestary.domain.errors import Unavailable
from attestary.infra.store.database import Sql

FORMAT_VERSION = 1

TABLES = [
    """CREATE TABLE trails (
        id {text} PRIMARY KEY, size BIGINT NOT NULL, time {text} NOT NULL, frontier {blob} NOT NULL
    ) {keyed}""",
    """CREATE TABLE events (
        trail {text} NOT NULL, idx BIGINT NOT NULL, stream {text} NOT NULL, version BIGINT NOT NULL,
        actor {text} NOT NULL, change {text} NOT NULL, subtrees {blob} NOT NULL,
        header TEXT NOT NULL, salt {blob}, payload TEXT, secret TEXT,
        PRIMARY KEY (trail, idx), UNIQUE (stream, version)
    )""",
    "CREATE INDEX events_by_change ON events (change)",
    "CREATE TABLE keyring (name {text} PRIMARY KEY, wrapped {blob} NOT NULL)",
    """CREATE TABLE deliveries (
        follower {text} NOT NULL, trail {text} NOT NULL, idx BIGINT NOT NULL,
        due DOUBLE PRECISION, attempts BIGINT NOT NULL DEFAULT 0, error TEXT,
        PRIMARY KEY (trail, idx, follower)
    )""",
    "CREATE INDEX deliveries_by_due ON deliveries (due)",
    """CREATE TABLE snapshots (
        stream {text} PRIMARY KEY, version BIGINT NOT NULL, shape TEXT NOT NULL, state TEXT NOT NULL
    )""",
    """CREATE TABLE replies (
        key {text} PRIMARY KEY, trails TEXT NOT NULL, expires DOUBLE PRECISION NOT NULL, sealed {blob} NOT NULL
    )""",
    "CREATE INDEX replies_by_expiry ON replies (expires)",
    "CREATE TABLE read_models (name {text} PRIMARY KEY, shape TEXT NOT NULL)",
    "{create_numbers}",
]


# What a key or an agent wrote. People's events are left out: an entry for each would slow every write.
BY_DELEGATE = "actor < 'l'"
IS_UNDO = """{position}(header, '"undoes":') > 0"""
OWN_TABLES = ("events", "keyring", "deliveries", "snapshots", "replies", "reply_trails", "scratch")


def prepare_schema(sql: Sql) -> None:
    sql.run("CREATE TABLE IF NOT EXISTS store_format (version BIGINT NOT NULL)")
    found = sql.rows("SELECT version FROM store_format")
    if not found:
        for statement in TABLES:
            sql.run(statement.format_map(sql.dialect))
        sql.run("INSERT INTO store_format VALUES (?)", [FORMAT_VERSION])
    else:
        require_known_format(found[0][0])
    if not has_relation(sql, "events_by_delegate"):
        sql.run(f"CREATE INDEX events_by_delegate ON events (actor, trail) WHERE {BY_DELEGATE}")
    if not has_relation(sql, "events_by_undone"):
        sql.run(f"CREATE INDEX events_by_undone ON events (({{event_undoes}})) WHERE {IS_UNDO}".format_map(sql.dialect))
    if not has_relation(sql, "reply_trails"):
        _index_replies_by_trail(sql)


def require_known_format(version: int) -> None:
    if version > FORMAT_VERSION:
        raise Unavailable(
            "newer_store",
            f"This store has format {version}, and this release reads up to {FORMAT_VERSION}. Upgrade Attestary.",
        )


def has_relation(sql: Sql, name: str) -> bool:
    """Asking first takes no lock, as IF NOT EXISTS would on PostgreSQL."""
    return bool(sql.rows(sql.dialect["has_relation"], [name]))


def _index_replies_by_trail(sql: Sql) -> None:
    create = "CREATE TABLE reply_trails (trail {text}, key {text}, PRIMARY KEY (trail, key)) {keyed}"
    sql.run(create.format_map(sql.dialect))
    kept = sql.rows("SELECT key, trails FROM replies")
    sql.write(
        {"INSERT INTO reply_trails VALUES (?, ?)": [(trail, key) for key, trails in kept for trail in trails.split()]}
    )
