"""The search index of the published articles. It is a cache.

An entry is a record, under its article's number, or a passage of a full text, under a number below zero.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from hashlib import sha256
from itertools import count

from attestary.commands.ports.library_index import Indexed
from attestary.domain.library.indexed_text import passage_text, record_text
from attestary.infra.library.engines import engine_of
from attestary.infra.store.caches import ask_for_refill
from attestary.infra.store.database import Sql, Writes

# No word holds an underscore, so these tokens meet none. They are only counted.
ENTRIES, LENGTH = "__articles", "__length"
VECTORS_STAMP, PASSAGES_NUMBERED, LAYOUT = "__vectors", "__passages", "__layout2"
STRESSED_FROM = 3

_TABLES = [
    """CREATE TABLE IF NOT EXISTS library_entries (
        number INTEGER PRIMARY KEY, stream {text} NOT NULL UNIQUE, length BIGINT NOT NULL, facets TEXT NOT NULL,
        terms TEXT NOT NULL
    )""",
    """CREATE TABLE IF NOT EXISTS library_passages (
        number INTEGER PRIMARY KEY, stream {text} NOT NULL, page BIGINT NOT NULL, text TEXT NOT NULL
    )""",
    "CREATE INDEX IF NOT EXISTS library_passages_by_stream ON library_passages (stream)",
    "CREATE TABLE IF NOT EXISTS library_stamps (stream {text} PRIMARY KEY, stamp TEXT NOT NULL) {keyed}",
    "CREATE TABLE IF NOT EXISTS library_tokens (token {text} PRIMARY KEY, holders BIGINT NOT NULL) {keyed}",
    """CREATE TABLE IF NOT EXISTS library_vectors (
        number INTEGER PRIMARY KEY, model TEXT NOT NULL, vector {blob} NOT NULL
    )""",
]

Entry = tuple[int, str, int, str, str]


def stressed(term: str) -> str:
    """A second token for a term that an article repeats. It lets an engine prefer the articles that are about it."""
    return f"_{term}"


def facet(kind: str, value: object) -> str:
    return f"__{kind}{sha256(str(value).casefold().encode()).hexdigest()[:12]}"


def article_of(entry_stream: str) -> str:
    return entry_stream.partition("#")[0]


def holders_of(sql: Sql, tokens: Collection[str]) -> dict[str, int]:
    """Without those that no entry has."""
    test, bound = sql.one_of("token", tokens)
    return dict(sql.rows(f"SELECT token, holders FROM library_tokens WHERE {test} AND holders > 0", [bound]))


class ArticleIndex:
    tables: Collection[str] = ()  # Articles are retracted or removed, and never erased.

    def create(self, sql: Sql) -> None:
        for statement in (*(table.format_map(sql.dialect) for table in _TABLES), *engine_of(sql).create):
            sql.run(statement)
        if LAYOUT not in (known := holders_of(sql, [LAYOUT, ENTRIES])):
            engine_of(sql).count(sql, {LAYOUT: 1})
            if ENTRIES in known:  # Release 0.1.0 marked no fields in an entry.
                ask_for_refill(sql)

    def add(self, sql: Sql, articles: Iterable[Indexed]) -> None:
        entries: list[Entry] = []
        passages, stamps = [], []
        numbers = count(-holders_of(sql, [PASSAGES_NUMBERED]).get(PASSAGES_NUMBERED, 0) - 1, -1)
        for article in articles:
            record, stream = article.record, article.stream
            stamps += [(stream, article.stamp)] if article.stamp else []
            if record is None:
                continue
            topics = (facet("topic", topic) for topic in record.topics)
            facets = " ".join([facet("year", record.year), facet("type", record.kind), *topics])
            terms, length = record_text(record)
            entries.append((article.number, stream, length, facets, terms))
            for (page, text), number in zip(article.passages, numbers, strict=False):
                terms, length = passage_text(record, text)
                entries.append(
                    (number, f"{stream}#{number}", length, f"{facets} {facet('for', article.audience)}", terms)
                )
                passages.append((number, stream, page, text))
        tables: Writes = {
            "INSERT INTO library_entries VALUES (?, ?, ?, ?, ?)": entries,
            "INSERT INTO library_passages VALUES (?, ?, ?, ?)": passages,
            "INSERT INTO library_stamps VALUES (?, ?)": stamps,
        }
        sql.write({statement: rows for statement, rows in tables.items() if rows})
        if entries:
            engine_of(sql).count(sql, {PASSAGES_NUMBERED: len(passages)})
            engine_of(sql).add(sql, self._counted(sql, entries, 1))

    def forget(self, sql: Sql, streams: Collection[str]) -> None:
        test, bound = sql.one_of("stream", streams)
        sql.run(f"DELETE FROM library_stamps WHERE {test}", [bound])
        passages = sql.rows(f"DELETE FROM library_passages WHERE {test} RETURNING stream, number", [bound])
        test, bound = sql.one_of("stream", [*streams, *(f"{stream}#{number}" for stream, number in passages)])
        if entries := sql.rows(f"DELETE FROM library_entries WHERE {test} RETURNING *", [bound]):
            engine_of(sql).remove(sql, self._counted(sql, entries, -1))
            test, bound = sql.one_of("number", [number for number, *_ in entries])
            if sql.run(f"DELETE FROM library_vectors WHERE {test}", [bound]):
                engine_of(sql).count(sql, {VECTORS_STAMP: 1})

    def clear(self, sql: Sql) -> None:
        """The records' vectors stay: they are slow to make, and `forget` drops those of an article that changes."""
        for table in "library_entries", "library_passages", "library_stamps", "library_vectors WHERE number < 0":
            sql.run(f"DELETE FROM {table}")
        sql.run("DELETE FROM library_tokens WHERE token NOT IN (?, ?, ?)", [VECTORS_STAMP, PASSAGES_NUMBERED, LAYOUT])
        sql.run(engine_of(sql).clear)

    def settle(self, sql: Sql) -> None:
        for statement in engine_of(sql).settle:
            sql.run(statement)

    def _counted(self, sql: Sql, entries: Sequence[Entry], sign: int) -> dict[int, set[str]]:
        """The entries' tokens, once they are added to the counts or taken from them."""
        tokens, changes = {}, Counter({ENTRIES: len(entries)})
        for number, _, length, facets, terms in entries:
            counts = Counter(term for term in terms.split() if term[0] != "|")
            repeated = (stressed(term) for term, uses in counts.items() if uses >= STRESSED_FROM)
            tokens[number] = {*counts, *repeated, *facets.split()}
            changes.update(tokens[number])
            changes[LENGTH] += length
        engine_of(sql).count(sql, {token: sign * change for token, change in changes.items()})
        return tokens


INDEX = ArticleIndex()
