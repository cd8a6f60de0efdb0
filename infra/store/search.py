"""Full-text search, on SQLite's FTS5 or PostgreSQL's tsvector. Each corpus has tables of its own.

Both databases are given the same words, and stem them as English.
"""

from collections.abc import Collection
from typing import NamedTuple

from attestary.domain.words import WORD, words_of
from attestary.infra.store.database import ReadOnlySql, Sql

MOST_TERMS = 32
MOST_VOCABULARY_BYTES = 700_000  # A tsvector holds a megabyte.
EXCERPT = 160

_ENTRIES = "stream {text} NOT NULL, key {text} NOT NULL, stamp TEXT NOT NULL, text TEXT NOT NULL"
_TABLES = {
    "sqlite": [
        f"CREATE TABLE IF NOT EXISTS {{table}} (id INTEGER PRIMARY KEY, {_ENTRIES}, UNIQUE (stream, key))",
        "CREATE VIRTUAL TABLE IF NOT EXISTS {table}_words USING fts5(title, body, tokenize = 'porter ascii')",
    ],
    "postgres": [
        f"CREATE TABLE IF NOT EXISTS {{table}} ({_ENTRIES}, words TSVECTOR NOT NULL, PRIMARY KEY (stream, key))",
        "CREATE INDEX IF NOT EXISTS {table}_by_words ON {table} USING GIN (words)",
    ],
}


class Hit(NamedTuple):
    stream: str
    key: str
    score: float  # Higher is better. It compares only within one search.
    text: str


class Corpus:
    """A `Cache`. Each entry derives from one stream, and its `stamp` says from which state of it."""

    def __init__(self, name: str) -> None:
        self._table = f"search_{name}"

    def create(self, sql: Sql) -> None:
        for statement in _TABLES[sql.dialect["name"]]:
            sql.run(statement.format_map({**sql.dialect, "table": self._table}))

    def put(self, sql: Sql, stream: str, key: str, stamp: str, title: str, text: str) -> None:
        self._delete(sql, "stream = ? AND key = ?", [stream, key])
        entry, words = [stream, key, stamp, text.replace("\x00", " ")], [_indexed(title), _indexed(text)]
        if _is_sqlite(sql):
            [(row,)] = sql.rows(f"INSERT INTO {self._table} VALUES (NULL, ?, ?, ?, ?) RETURNING id", entry)
            sql.run(f"INSERT INTO {self._table}_words (rowid, title, body) VALUES (?, ?, ?)", [row, *words])
        else:
            vector = "setweight(to_tsvector('english', ?), 'A') || to_tsvector('english', ?)"
            sql.run(f"INSERT INTO {self._table} VALUES (?, ?, ?, ?, {vector})", entry + words)

    def stamps(self, sql: ReadOnlySql, streams: Collection[str]) -> dict[str, str]:
        test, bound = sql.one_of("stream", streams)
        return dict(sql.rows(f"SELECT stream, stamp FROM {self._table} WHERE {test}", [bound]))

    def find(
        self,
        sql: ReadOnlySql,
        query: str,
        streams: Collection[str] | None,
        limit: int,
        offset: int = 0,
        any_word: bool = False,
    ) -> list[Hit]:
        """Best first, among these streams or all. The query is only words: it has no syntax."""
        if not (terms := list(dict.fromkeys(words_of(query, with_letters=False)))[:MOST_TERMS]):
            return []
        test, *bound = ("TRUE",) if streams is None else sql.one_of("stream", streams)
        table = self._table
        if _is_sqlite(sql):
            wanted = (" OR " if any_word else " AND ").join(f'"{term}"' for term in terms)
            source = f"{table}_words CROSS JOIN {table} ON id = {table}_words.rowid WHERE {table}_words MATCH ?"
            score = f"-bm25({table}_words, 5, 1)"
        else:
            wanted = (" | " if any_word else " & ").join(terms)
            source = f"{table}, to_tsquery('english', ?) AS wanted WHERE words @@ wanted"
            score = "ts_rank(words, wanted, 1)"
        ranked = f"SELECT stream, key, {score} AS score FROM {source} AND {test} ORDER BY score DESC, stream, key"
        statement = (
            f"SELECT stream, key, score, text FROM ({ranked} LIMIT ? OFFSET ?) AS best "
            f"JOIN {table} USING (stream, key) ORDER BY score DESC, stream, key"
        )
        return [Hit(*row) for row in sql.rows(statement, [wanted, *bound, limit, offset])]

    def clear(self, sql: Sql) -> None:
        self._delete(sql, "TRUE", [])

    def forget(self, sql: Sql, streams: Collection[str]) -> None:
        test, bound = sql.one_of("stream", streams)
        self._delete(sql, test, [bound])

    def scrub(self, sql: Sql) -> None:
        """Both indexes keep the words of deleted rows until they are written anew."""
        words = f"{self._table}_words"
        sql.run(
            f"INSERT INTO {words} ({words}) VALUES ('rebuild')" if _is_sqlite(sql) else f"REINDEX TABLE {self._table}"
        )

    def _delete(self, sql: Sql, test: str, values: list[object]) -> None:
        if _is_sqlite(sql):
            sql.run(
                f"DELETE FROM {self._table}_words WHERE rowid IN (SELECT id FROM {self._table} WHERE {test})", values
            )
        sql.run(f"DELETE FROM {self._table} WHERE {test}", values)


def excerpt(text: str, query: str) -> str:
    """Plain text from around the first word that looks like one of the query's."""
    stems = tuple(term[: max(4, len(term) - 3)] for term in words_of(query, with_letters=False)[:MOST_TERMS])
    found = (word for word in WORD.finditer(text) if any(one.startswith(stems) for one in words_of(word[0])))
    start = max(0, next((word.start() for word in found), 0) - EXCERPT // 4)
    start = max(start, text.find(" ", start, start + 12) + 1) if start else 0
    return "…" * bool(start) + " ".join(text[start : start + EXCERPT].split()) + "…" * (start + EXCERPT < len(text))


def _is_sqlite(sql: ReadOnlySql) -> bool:
    return sql.dialect["name"] == "sqlite"


def _indexed(text: str) -> str:
    words = words_of(text)
    room, kept = MOST_VOCABULARY_BYTES, set()
    for word in dict.fromkeys(words):
        if (room := room - len(word.encode()) - 8) > 0:
            kept.add(word)
    return " ".join(word for word in words if word in kept)
