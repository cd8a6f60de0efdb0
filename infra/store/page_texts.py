"""The text of stored files: a row for each run of pages, sealed with the file's own key."""

from collections.abc import Callable, Collection, Iterator

import msgspec

from attestary.commands.ports.store import Step
from attestary.commands.ports.work import Work
from attestary.domain.errors import NotFound
from attestary.domain.files.page_search import terms_of_page
from attestary.domain.files.page_text import PageRun, PageText, Reading
from attestary.domain.files.stored_file import SealedFile, StoredFile
from attestary.infra.store.database import Sql
from attestary.infra.store.keyring import seal, unseal
from attestary.infra.store.store import Store
from attestary.infra.store.work import connection_of

_CREATE = """CREATE TABLE IF NOT EXISTS page_texts (
    stream {text} NOT NULL, first_page BIGINT NOT NULL, is_provisional BIGINT NOT NULL,
    reading {blob} NOT NULL, terms {blob} NOT NULL, pages {blob} NOT NULL, PRIMARY KEY (stream, first_page)
)"""
_SAVE = "INSERT INTO page_texts VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING"
_RUN_WITH = "SELECT first_page, pages FROM page_texts WHERE stream = ? AND first_page <= ? ORDER BY 1 DESC LIMIT 1"
_DROP_PROVISIONAL = "DELETE FROM page_texts WHERE stream IN (SELECT stream FROM page_texts WHERE is_provisional = 1)"

_reading_of = msgspec.msgpack.Decoder(Reading).decode
_pages_of = msgspec.msgpack.Decoder(list[PageText]).decode


class _Table:
    """A `Cache`."""

    tables: Collection[str] = ("page_texts",)

    def create(self, sql: Sql) -> None:
        sql.run(_CREATE.format_map(sql.dialect))

    def forget(self, sql: Sql, streams: Collection[str]) -> None:
        test, bound = sql.one_of("stream", streams)
        sql.run(f"DELETE FROM page_texts WHERE {test}", [bound])


PAGE_TEXTS = _Table()


class StoredPageTexts:
    def __init__(
        self,
        store: Store,
        find: Callable[[str, Collection[str]], list[SealedFile]],
        key_of: Callable[[SealedFile], bytes],
    ) -> None:
        """`find` gives those of a trail's files that are not erased."""
        self._find = find
        self._store = store
        self._key_of = key_of

    def readings(self, trail: str, file_ids: Collection[str]) -> dict[str, Reading]:
        found = {file_id: _reading_of(reading) for file_id, [reading] in self._runs(trail, file_ids, "reading")}
        return dict.fromkeys(file_ids, Reading()) | found

    def pages(self, trail: str, file_id: str) -> list[PageText]:
        return [page for _, [pages] in self._runs(trail, [file_id], "pages") for page in _pages_of(pages)]

    def page(self, trail: str, file_id: str, number: int) -> PageText | None:
        for first, sealed in self._store.sql.rows(_RUN_WITH, [StoredFile.stream(trail, file_id), number]):
            pages = _pages_of(unseal(self._key(trail, file_id), sealed, _place(first, "pages")))
            return next(iter(pages[number - first :]), None)
        return None

    def terms(self, trail: str, file_ids: Collection[str]) -> dict[str, tuple[Reading, list[bytes]]]:
        found = {file_id: (Reading(), list[bytes]()) for file_id in file_ids}
        for file_id, [reading, terms] in self._runs(trail, file_ids, "reading", "terms"):
            found[file_id] = _reading_of(reading), found[file_id][1] + terms.splitlines()
        return found

    def saving(self, trail: str, file_id: str, run: PageRun, reading: Reading) -> Step[None]:
        key, stream = self._key(trail, file_id), StoredFile.stream(trail, file_id)
        plain = {
            "reading": msgspec.msgpack.encode(reading),
            "terms": b"\n".join(terms_of_page(page.text) for page in run.pages),
            "pages": msgspec.msgpack.encode(run.pages),
        }
        sealed = [seal(key, value, _place(run.first, column)) for column, value in plain.items()]

        def save(work: Work) -> None:
            sql = connection_of(work)
            # The earlier runs may have been dropped meanwhile, as provisional.
            if run.first == 1 or sql.rows("SELECT 1 FROM page_texts WHERE stream = ? LIMIT 1", [stream]):
                sql.run(_SAVE, [stream, run.first, int(reading.is_provisional), *sealed])

        return save

    def drop_provisional(self) -> None:
        if self._store.sql.rows("SELECT 1 FROM page_texts WHERE is_provisional = 1 LIMIT 1"):
            self._store.database.submit(lambda sql: sql.run(_DROP_PROVISIONAL)).result()

    def _runs(self, trail: str, file_ids: Collection[str], *columns: str) -> Iterator[tuple[str, list[bytes]]]:
        """In the order of the pages."""
        keys = {StoredFile.stream(trail, one.id): (one.id, self._key_of(one)) for one in self._find(trail, file_ids)}
        test, bound = self._store.sql.one_of("stream", keys)
        query = f"SELECT stream, first_page, {', '.join(columns)} FROM page_texts WHERE {test} ORDER BY 1, 2"
        for stream, first, *values in self._store.sql.rows(query, [bound]):
            file_id, key = keys[stream]
            yield file_id, [unseal(key, one, _place(first, name)) for name, one in zip(columns, values, strict=True)]

    def _key(self, trail: str, file_id: str) -> bytes:
        for file in self._find(trail, [file_id]):
            return self._key_of(file)
        raise NotFound("file_not_found", "There is no such file, or it was erased.")


def _place(first_page: int, column: str) -> str:
    return f"page_texts:{first_page}:{column}"
