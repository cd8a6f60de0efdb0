"""The entries' embeddings. The database keeps a byte for each dimension, and each process only the signs."""

import threading
from collections.abc import Collection, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from attestary.commands.ports.library_index import Unembedded
from attestary.infra.library.embedder import Embedder, Vector
from attestary.infra.library.engines import engine_of
from attestary.infra.library.index import VECTORS_STAMP
from attestary.infra.store.database import Database, Sql

NEAREST = 100
PAGE = 5000
BELOW_ALL = -(2**31)


class StoredEmbeddings:
    def __init__(self, database: Database, embedder: Embedder) -> None:
        self._database = database
        self._embedder = embedder

    def missing(self, *, after: int | None, limit: int) -> list[Unembedded]:
        query = (
            "SELECT entry.number, entry.stream, passage.text FROM library_entries AS entry "
            "LEFT JOIN library_passages AS passage ON passage.number = entry.number WHERE entry.number > ? AND NOT "
            "EXISTS (SELECT 1 FROM library_vectors WHERE number = entry.number AND model = ?) ORDER BY 1 LIMIT ?"
        )
        with self._database.connect() as sql:
            rows = sql.rows(query, [BELOW_ALL if after is None else after, self._embedder.name, limit])
        return [Unembedded(*row) for row in rows]

    def save(self, texts: Mapping[int, str]) -> None:
        vectors = {number: self._embedder.embed(text) for number, text in texts.items()}
        self._database.submit(partial(save_vectors, model=self._embedder.name, vectors=vectors)).result()


def save_vectors(sql: Sql, model: str, vectors: Mapping[int, Vector]) -> None:
    rows = [
        (number, model, np.round(vector * 127 / np.abs(vector).max()).astype(np.int8).tobytes())
        for number, vector in vectors.items()
    ]
    replacing = "ON CONFLICT (number) DO UPDATE SET model = excluded.model, vector = excluded.vector"
    sql.write({f"INSERT INTO library_vectors VALUES (?, ?, ?) {replacing}": rows})
    engine_of(sql).count(sql, {VECTORS_STAMP: 1})


class Signs:
    """Vectors that point alike share most signs, and comparing those is quick."""

    def __init__(self, model: str) -> None:
        self.model = model
        self._loading = threading.Lock()
        self._stamp = -1
        self._table: tuple[list[int], NDArray[np.uint64]] = ([], np.zeros(0, np.uint64))

    def nearest(self, sql: Sql, vector: Vector, stamp: int) -> list[int]:
        with self._loading:
            if stamp != self._stamp:
                self._table, self._stamp = self._load(sql), stamp
            numbers, signs = self._table
        if len(numbers) <= NEAREST:
            return numbers
        own = _signs(vector[None])[0]
        distances = sum(np.bitwise_count(row ^ word).astype(np.uint16) for row, word in zip(signs, own, strict=True))
        return [numbers[at] for at in np.argpartition(distances, NEAREST)[:NEAREST]]

    def _load(self, sql: Sql) -> tuple[list[int], NDArray[np.uint64]]:
        query = "SELECT number, vector FROM library_vectors WHERE number > ? AND model = ? ORDER BY number LIMIT ?"
        numbers: list[int] = []
        pages = []
        while rows := sql.rows(query, [numbers[-1] if numbers else BELOW_ALL, self.model, PAGE]):
            numbers += [number for number, _ in rows]
            pages.append(_signs(_matrix(rows)))
        return numbers, np.ascontiguousarray(np.concatenate(pages).T) if pages else np.zeros(0, np.uint64)


class Meaning(NamedTuple):
    """A query's embedding."""

    vector: Vector
    signs: Signs

    def nearest(self, sql: Sql, stamp: int) -> list[int]:
        return self.signs.nearest(sql, self.vector, stamp)

    def vectors(self, sql: Sql, numbers: Collection[int]) -> dict[int, Vector]:
        """At unit length, of those entries that have one."""
        test, bound = sql.one_of("number", numbers)
        rows = sql.rows(
            f"SELECT number, vector FROM library_vectors WHERE {test} AND model = ?", [bound, self.signs.model]
        )
        if not rows:
            return {}
        matrix = _matrix(rows).astype(np.float32)
        matrix /= np.linalg.norm(matrix, axis=1, keepdims=True)
        return {number: vector for (number, _), vector in zip(rows, matrix, strict=True)}


def _matrix(rows: list[Any]) -> NDArray[np.int8]:
    return np.frombuffer(b"".join(vector for _, vector in rows), np.int8).reshape(len(rows), -1)


def _signs(matrix: NDArray[Any]) -> NDArray[np.uint64]:
    return np.packbits(np.pad(matrix > 0, ((0, 0), (0, -matrix.shape[1] % 64))), axis=1).view(np.uint64)
