"""The text of stored files, sealed with each file's own key.

A row of `page_runs` has what a search reads of many pages at once, and a row of `page_texts` has one page.
"""

from collections.abc import Callable, Collection, Iterator
from itertools import chain

import msgspec

from attestary.commands.ports.store import Step
from attestary.commands.ports.work import Work
from attestary.domain.files.page_search import SearchablePage, searchable
from attestary.domain.files.page_text import PageRun, PageText, Reading
from attestary.domain.files.stored_file import SealedFile, StoredFile
from attestary.infra.store.database import Sql
from attestary.infra.store.keyring import seal, unseal
from attestary.infra.store.store import Store
from attestary.infra.store.work import connection_of

_CREATE = (
    """CREATE TABLE IF NOT EXISTS page_runs (
        stream {text} NOT NULL, page BIGINT NOT NULL, is_provisional BIGINT NOT NULL,
        reading {blob} NOT NULL, terms {blob} NOT NULL, PRIMARY KEY (stream, page)
    )""",
    """CREATE TABLE IF NOT EXISTS page_texts (
        stream {text} NOT NULL, page BIGINT NOT NULL, text {blob} NOT NULL, searchable {blob} NOT NULL,
        PRIMARY KEY (stream, page)
    )""",
)
_SAVE_RUN = "INSERT INTO page_runs VALUES (?, ?, ?, ?, ?) ON CONFLICT DO NOTHING"
_SAVE_PAGE = "INSERT INTO page_texts VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING"

_encoded = msgspec.msgpack.encode
_reading_of = msgspec.msgpack.Decoder(Reading).decode
_terms_of = msgspec.msgpack.Decoder(list[bytes]).decode
_text_of = msgspec.msgpack.Decoder(PageText).decode
_searchable_of = msgspec.msgpack.Decoder(SearchablePage).decode


class _Tables:
    """A `Cache`."""

    tables: Collection[str] = ("page_runs", "page_texts")

    def create(self, sql: Sql) -> None:
        for statement in _CREATE:
            sql.run(statement.format_map(sql.dialect))

    def forget(self, sql: Sql, streams: Collection[str]) -> None:
        test, bound = sql.one_of("stream", streams)
        for table in self.tables:
            sql.run(f"DELETE FROM {table} WHERE {test}", [bound])


PAGE_TEXTS = _Tables()


class StoredPageTexts:
    def __init__(
        self,
        store: Store,
        find: Callable[[str, Collection[str]], list[SealedFile]],
        key_of: Callable[[SealedFile], bytes],
    ) -> None:
        """`find` gives those of a trail's files that are not erased."""
        self._store = store
        self._find = find
        self._key_of = key_of

    def readings(self, trail: str, file_ids: Collection[str]) -> dict[str, Reading]:
        found = {file_id: _reading_of(reading) for file_id, [reading] in self._runs(trail, file_ids, "reading")}
        return dict.fromkeys(file_ids, Reading()) | found

    def terms(self, trail: str, file_ids: Collection[str]) -> dict[str, tuple[Reading, list[bytes]]]:
        found = dict.fromkeys(file_ids, (Reading(), list[bytes]()))
        for file_id, [reading, terms] in self._runs(trail, file_ids, "reading", "terms"):
            found[file_id] = _reading_of(reading), found[file_id][1] + _terms_of(terms)
        return found

    def pages(self, trail: str, file_id: str) -> list[PageText]:
        query = "SELECT page, text FROM page_texts WHERE stream = ? ORDER BY page"
        return [
            _text_of(unseal(key, text, _place(page, "text")))
            for key in self._keys(trail, [file_id]).values()
            for page, text in self._store.sql.rows(query, [StoredFile.stream(trail, file_id)])
        ]

    def page(self, trail: str, file_id: str, number: int) -> PageText | None:
        return next((_text_of(text) for _, text in self._pages(trail, [(file_id, number)], "text")), None)

    def searchable(self, trail: str, places: Collection[tuple[str, int]]) -> dict[tuple[str, int], SearchablePage]:
        return {place: _searchable_of(page) for place, page in self._pages(trail, places, "searchable")}

    def saving(self, trail: str, file_id: str, run: PageRun, reading: Reading) -> Step[None]:
        stream, runs, pages = StoredFile.stream(trail, file_id), [], []
        prepared = [searchable(page.text) for page in run.pages]
        for key in self._keys(trail, [file_id]).values():
            terms = _sealed(key, run.first, reading=reading, terms=[page.terms for page in prepared])
            runs.append((stream, run.first, int(reading.is_provisional), *terms))
            for number, (text, page) in enumerate(zip(run.pages, prepared, strict=True), run.first):
                pages.append((stream, number, *_sealed(key, number, text=text, searchable=page)))

        def save(work: Work) -> None:
            sql = connection_of(work)
            # The earlier runs may have been dropped meanwhile, as provisional.
            if run.first == 1 or sql.rows("SELECT 1 FROM page_runs WHERE stream = ? LIMIT 1", [stream]):
                sql.write({_SAVE_RUN: runs, _SAVE_PAGE: pages})

        return save

    def drop_provisional(self) -> None:
        if rows := self._store.sql.rows("SELECT DISTINCT stream FROM page_runs WHERE is_provisional = 1"):
            self._store.database.submit(lambda sql: PAGE_TEXTS.forget(sql, [stream for (stream,) in rows])).result()

    def _runs(self, trail: str, file_ids: Collection[str], *columns: str) -> Iterator[tuple[str, list[bytes]]]:
        """Each file's in the order of its pages."""
        sql, keys = self._store.sql, self._keys(trail, file_ids)
        ids = {StoredFile.stream(trail, file_id): file_id for file_id in keys}
        test, bound = sql.one_of("stream", ids)
        query = f"SELECT stream, page, {', '.join(columns)} FROM page_runs WHERE {test} ORDER BY stream, page"
        for stream, page, *values in sql.rows(query, [bound]):
            key = keys[ids[stream]]
            yield ids[stream], [unseal(key, one, _place(page, name)) for name, one in zip(columns, values, strict=True)]

    def _pages(
        self, trail: str, places: Collection[tuple[str, int]], column: str
    ) -> Iterator[tuple[tuple[str, int], bytes]]:
        keys = self._keys(trail, {file_id for file_id, _ in places}) if places else {}
        wanted = {(StoredFile.stream(trail, one), page): one for one, page in places if one in keys}
        tests = " OR ".join(["(stream = ? AND page = ?)"] * len(wanted))
        query = f"SELECT stream, page, {column} FROM page_texts WHERE {tests}"
        for stream, page, value in self._store.sql.rows(query, list(chain(*wanted))) if wanted else ():
            file_id = wanted[stream, page]
            yield (file_id, page), unseal(keys[file_id], value, _place(page, column))

    def _keys(self, trail: str, file_ids: Collection[str]) -> dict[str, bytes]:
        return {file.id: self._key_of(file) for file in self._find(trail, file_ids)}


def _sealed(key: bytes, page: int, **columns: object) -> list[bytes]:
    return [seal(key, _encoded(value), _place(page, column)) for column, value in columns.items()]


def _place(page: int, column: str) -> str:
    return f"{column}:{page}"
