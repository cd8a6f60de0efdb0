"""The search of documents. It is always among one caller's documents, so each has a row with its own words.

An index of all tenants' words would have to be written anew after every erasure, because it keeps deleted ones.
"""

from collections import Counter
from collections.abc import Collection
from math import log
from typing import NamedTuple

from attestary.domain.library.terms import stem
from attestary.domain.words import LONGEST_WORD, WORD, words_of
from attestary.infra.store.database import ReadOnlySql, Sql

MOST_TERMS = 32
EXCERPT = 160
TITLE_WEIGHT = 5
SATURATION, LENGTH_WEIGHT = 1.2, 0.75  # BM25's k1 and b.

_CREATE = """CREATE TABLE IF NOT EXISTS document_search (
    stream {text} PRIMARY KEY, stamp TEXT NOT NULL, length BIGINT NOT NULL, terms {text} NOT NULL, text TEXT NOT NULL
)"""
_SAVE = """INSERT INTO document_search VALUES (?, ?, ?, ?, ?) ON CONFLICT (stream) DO UPDATE SET
    stamp = excluded.stamp, length = excluded.length, terms = excluded.terms, text = excluded.text"""
_SHARED_INDEX_TABLES = ("search_documents_words", "search_documents")  # A store may still have these.


class SearchEntry(NamedTuple):
    length: int
    terms: str  # Each as " term:count".
    text: str


class Hit(NamedTuple):
    stream: str
    text: str


class DocumentSearch:
    """A `Cache`. Each entry derives from one stream, and its `stamp` says from which state of it."""

    tables: Collection[str] = ("document_search",)

    def create(self, sql: Sql) -> None:
        for table in _SHARED_INDEX_TABLES:
            sql.run(f"DROP TABLE IF EXISTS {table}")
        sql.run(_CREATE.format_map(sql.dialect))

    def put(self, sql: Sql, stream: str, stamp: str, entry: SearchEntry) -> None:
        sql.run(_SAVE, [stream, stamp, *entry])

    def stamps(self, sql: ReadOnlySql, streams: Collection[str]) -> dict[str, str]:
        test, bound = sql.one_of("stream", streams)
        return dict(sql.rows(f"SELECT stream, stamp FROM document_search WHERE {test}", [bound]))

    def find(self, sql: ReadOnlySql, query: str, streams: Collection[str], limit: int, offset: int) -> list[Hit]:
        """Those that hold all the words, best first. The query has no syntax."""
        terms = list(dict.fromkeys(map(stem, words_of(query, with_letters=False))))[:MOST_TERMS]
        if not terms:
            return []
        test, bound = sql.one_of("stream", streams)
        counts = ", ".join([f"substr(terms, {sql.dialect['position']}(terms, ?), {LONGEST_WORD + 16})"] * len(terms))
        marks = [f" {term}:" for term in terms]
        rows = sql.rows(f"SELECT stream, length, {counts} FROM document_search WHERE {test}", [*marks, bound])
        best = _ranked([(stream, length, _counts(marks, found)) for stream, length, *found in rows])[offset:][:limit]
        test, bound = sql.one_of("stream", best)
        texts = dict(sql.rows(f"SELECT stream, text FROM document_search WHERE {test}", [bound]))
        return [Hit(stream, texts[stream]) for stream in best if stream in texts]

    def clear(self, sql: Sql) -> None:
        sql.run("DELETE FROM document_search")

    def forget(self, sql: Sql, streams: Collection[str]) -> None:
        test, bound = sql.one_of("stream", streams)
        sql.run(f"DELETE FROM document_search WHERE {test}", [bound])


def entry_of(title: str, text: str) -> SearchEntry:
    words = Counter(words_of(text))
    words.update(words_of(title) * TITLE_WEIGHT)
    counts = Counter[str]()
    for word, number in words.items():
        counts[stem(word)] += number
    terms = "".join(f" {term}:{number}" for term, number in counts.items())
    return SearchEntry(counts.total(), terms, text.replace("\x00", " "))


def _counts(marks: list[str], found: list[str]) -> list[int]:
    return [
        int(text.removeprefix(mark).partition(" ")[0]) if text.startswith(mark) else 0
        for mark, text in zip(marks, found, strict=True)
    ]


def _ranked(entries: list[tuple[str, int, list[int]]]) -> list[str]:
    """By BM25, over the entries that were searched."""
    usual_length = sum(length for _, length, _ in entries) / max(len(entries), 1)
    holders = [sum(map(bool, column)) for column in zip(*(counts for _, _, counts in entries), strict=True)]
    weights = [log(1 + (len(entries) - number + 0.5) / (number + 0.5)) for number in holders]

    def score(length: int, counts: list[int]) -> float:
        damping = SATURATION * (1 - LENGTH_WEIGHT + LENGTH_WEIGHT * length / usual_length)
        return sum(weight * number / (number + damping) for weight, number in zip(weights, counts, strict=True))

    scores = {stream: score(length, counts) for stream, length, counts in entries if all(counts)}
    return sorted(scores, key=lambda stream: (-scores[stream], stream))


def excerpt(text: str, query: str) -> str:
    """Plain text from around the first word that looks like one of the query's."""
    stems = tuple(term[: max(4, len(term) - 3)] for term in words_of(query, with_letters=False)[:MOST_TERMS])
    found = (word for word in WORD.finditer(text) if any(one.startswith(stems) for one in words_of(word[0])))
    start = max(0, next((word.start() for word in found), 0) - EXCERPT // 4)
    start = max(start, text.find(" ", start, start + 12) + 1) if start else 0
    return "…" * bool(start) + " ".join(text[start : start + EXCERPT].split()) + "…" * (start + EXCERPT < len(text))
