"""The search index of the published articles. It is a cache, written in the transaction that changes them."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from hashlib import sha256

from attestary.commands.ports.library_index import Indexed
from attestary.domain.library.ranking import spaced, terms_in
from attestary.infra.library.engines import engine_of
from attestary.infra.store.database import Sql

# No word holds an underscore, so these tokens meet none. The first two are only counted.
ARTICLES, LENGTH, VECTORS_STAMP = "__articles", "__length", "__vectors"
STRESSED_FROM = 3

_TABLES = [
    """CREATE TABLE IF NOT EXISTS library_entries (
        number INTEGER PRIMARY KEY, stream {text} NOT NULL UNIQUE, length BIGINT NOT NULL, facets TEXT NOT NULL,
        terms TEXT NOT NULL
    )""",
    "CREATE TABLE IF NOT EXISTS library_tokens (token {text} PRIMARY KEY, holders BIGINT NOT NULL) {keyed}",
    """CREATE TABLE IF NOT EXISTS library_vectors (
        number INTEGER PRIMARY KEY, model TEXT NOT NULL, vector {blob} NOT NULL
    )""",
]


def stressed(term: str) -> str:
    """A second token for a term that an article repeats. It lets an engine prefer the articles that are about it."""
    return f"_{term}"


def facet(kind: str, value: object) -> str:
    return f"__{kind}{sha256(str(value).casefold().encode()).hexdigest()[:12]}"


class ArticleIndex:
    tables: Collection[str] = ()  # Articles are public. They are retracted, and never erased.

    def create(self, sql: Sql) -> None:
        for statement in (*(table.format_map(sql.dialect) for table in _TABLES), *engine_of(sql).create):
            sql.run(statement)

    def add(self, sql: Sql, articles: Iterable[Indexed]) -> None:
        entries = []
        for number, stream, record in articles:
            terms = terms_in(record)
            topics = (facet("topic", topic) for topic in record.topics)
            facets = " ".join([facet("year", record.year), facet("type", record.kind), *topics])
            entries.append((number, stream, len(terms), facets, spaced(terms)))
        if entries:
            sql.write({"INSERT INTO library_entries VALUES (?, ?, ?, ?, ?)": entries})
            engine_of(sql).add(sql, self._counted(sql, entries, 1))

    def forget(self, sql: Sql, streams: Collection[str]) -> None:
        test, bound = sql.one_of("stream", streams)
        if entries := sql.rows(f"DELETE FROM library_entries WHERE {test} RETURNING *", [bound]):
            engine_of(sql).remove(sql, self._counted(sql, entries, -1))
            test, bound = sql.one_of("number", [number for number, *_ in entries])
            if sql.run(f"DELETE FROM library_vectors WHERE {test}", [bound]):
                engine_of(sql).count(sql, {VECTORS_STAMP: 1})

    def clear(self, sql: Sql) -> None:
        """Vectors stay: they are slow to make, and `forget` drops those of an article that changes."""
        sql.run("DELETE FROM library_entries")
        sql.run("DELETE FROM library_tokens WHERE token <> ?", [VECTORS_STAMP])
        sql.run(engine_of(sql).clear)

    def settle(self, sql: Sql) -> None:
        for statement in engine_of(sql).settle:
            sql.run(statement)

    def _counted(self, sql: Sql, entries: Sequence[tuple[int, str, int, str, str]], sign: int) -> dict[int, set[str]]:
        """The entries' tokens, once they are added to the counts or taken from them."""
        tokens, changes = {}, Counter({ARTICLES: len(entries)})
        for number, _, length, facets, terms in entries:
            counts = Counter(terms.split())
            repeated = (stressed(term) for term, count in counts.items() if count >= STRESSED_FROM)
            tokens[number] = {*counts, *repeated, *facets.split()}
            changes.update(tokens[number])
            changes[LENGTH] += length
        engine_of(sql).count(sql, {token: sign * count for token, count in changes.items()})
        return tokens


INDEX = ArticleIndex()
