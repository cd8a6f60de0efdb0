from collections.abc import Collection

from attestary.commands.ports.document_caches import SearchHit
from attestary.commands.ports.store import Step
from attestary.commands.ports.work import Work
from attestary.domain.documents.content.content import Content
from attestary.domain.documents.content.loading import forget_recent_bodies
from attestary.domain.documents.document import Document
from attestary.domain.log.aggregate import parse_stream
from attestary.infra.store.compactions import Compactions
from attestary.infra.store.database import Sql
from attestary.infra.store.search import DocumentSearch, entry_of, excerpt
from attestary.infra.store.store import Store
from attestary.infra.store.work import connection_of


class _DocumentIndex(DocumentSearch):
    def forget(self, sql: Sql, streams: Collection[str]) -> None:
        """An entry lies under the content's stream, but holds the title too, also while there is no content."""
        titled = (Content.stream(trail) for kind, trail, _ in map(parse_stream, streams) if kind is Document)
        super().forget(sql, {*streams, *titled})


SNAPSHOTS = Compactions(forget_recent_bodies)
INDEX = _DocumentIndex()


class StoredDocumentCaches:
    def __init__(self, store: Store) -> None:
        self._store = store

    def snapshot_revisions(self, doc_ids: Collection[str]) -> dict[str, int]:
        ids = _by_stream(doc_ids)
        return {ids[stream]: revision for stream, revision in SNAPSHOTS.versions(self._store.sql, ids).items()}

    def save_snapshot(self, work: Work, doc_id: str, *, revision: int, parts: list[bytes]) -> None:
        SNAPSHOTS.save(connection_of(work), Content.stream(doc_id), revision, parts)

    def index_stamps(self, doc_ids: Collection[str]) -> dict[str, str]:
        ids = _by_stream(doc_ids)
        return {ids[stream]: stamp for stream, stamp in INDEX.stamps(self._store.sql, ids).items()}

    def index_entry(self, doc_id: str, *, stamp: str, title: str, text: str) -> Step[None]:
        entry = entry_of(title, text)
        return lambda work: INDEX.put(connection_of(work), Content.stream(doc_id), stamp, entry)

    def search(self, query: str, doc_ids: Collection[str], *, limit: int, offset: int) -> list[SearchHit]:
        ids = _by_stream(doc_ids)
        hits = INDEX.find(self._store.sql, query, ids, limit, offset)
        return [SearchHit(ids[hit.stream], excerpt(hit.text, query)) for hit in hits]

    def clear(self) -> None:
        for cache in SNAPSHOTS, INDEX:
            self._store.database.maintain(cache.clear)


def _by_stream(doc_ids: Collection[str]) -> dict[str, str]:
    return {Content.stream(doc_id): doc_id for doc_id in doc_ids}
