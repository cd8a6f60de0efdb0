"""Keeps each document's Yjs snapshot and search entry up with its log. Both can be thrown away."""

import logging
from collections.abc import Callable, Collection, Sequence
from datetime import UTC, datetime, timedelta
from functools import partial

from attestary.api.services import Services
from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.documents.content.content import Content, body_of
from attestary.domain.documents.content.loading import compact, forget_recent_bodies
from attestary.domain.documents.document import Document
from attestary.domain.errors import Unavailable
from attestary.domain.log.aggregate import parse_stream
from attestary.domain.times import time_text
from attestary.infra.store.compactions import Compactions
from attestary.infra.store.database import Sql
from attestary.infra.store.search import Corpus
from attestary.infra.store.work import StoreWork
from attestary.projections.documents.documents import (
    DocumentRow,
    document_by_id,
    document_revisions,
    documents,
    documents_by_ids,
    revisions_of,
)

SECONDS = 1
RESTING = timedelta(seconds=2)
LOOKING_BACK = timedelta(seconds=15)  # A change may commit well after its time.
LONGEST_TAIL = 200  # Edits after the snapshot, while people type. At rest it is far fewer.
LONGEST_TAIL_AT_REST = 8
PAGE = 500


class _DocumentIndex(Corpus):
    def forget(self, sql: Sql, streams: Collection[str]) -> None:
        """An entry lies under the content's stream, but holds the title too, also while there is no content."""
        titled = (Content.stream(trail) for kind, trail, _ in map(parse_stream, streams) if kind is Document)
        super().forget(sql, {*streams, *titled})


SNAPSHOTS = Compactions(forget_recent_bodies)
INDEX = _DocumentIndex("documents")

log = logging.getLogger(__name__)


class Upkeep:
    def __init__(self, services: Services) -> None:
        self._store = services.store
        self._since = ""

    def run(self) -> None:
        """The first round looks at every document, and later ones at those that were changed lately."""
        now, since = datetime.now(UTC), self._since
        edited = self._store.read(lambda reader: reader.find(document_revisions, {"edited_at >": since}))
        changed = self._store.read(lambda reader: reader.find(documents, {"updated_at >": since}))
        typed_in = {row.doc_id for row in edited if row.edited_at > time_text(now - RESTING)}
        resting = sorted(({row.doc_id for row in edited} | {row.id for row in changed}) - typed_in)
        with self._store.database.connect() as sql:
            saved = SNAPSHOTS.versions(sql, [Content.stream(row.doc_id) for row in edited])
        for row in edited:
            tail = row.revision - saved.get(Content.stream(row.doc_id), 0)
            if tail > (LONGEST_TAIL if row.doc_id in typed_in else LONGEST_TAIL_AT_REST):
                self._guarded(self._compact, row.doc_id)
        for start in range(0, len(resting), PAGE):
            self.index(self._store.read(partial(documents_by_ids, doc_ids=resting[start : start + PAGE])))
        self._since = time_text(now - LOOKING_BACK)

    def index(self, rows: Sequence[DocumentRow]) -> None:
        """Those whose entries are out of date."""
        revisions = self._store.read(lambda reader: revisions_of(reader, list(rows)))
        with self._store.database.connect() as sql:
            stamps = INDEX.stamps(sql, [Content.stream(row.id) for row in rows])
        for row in rows:
            if stamps.get(Content.stream(row.id)) != _stamp(row, revisions[row.id].revision):
                self._guarded(self._index, row.id)

    def refill(self) -> None:
        for cache in SNAPSHOTS, INDEX:
            self._store.database.maintain(cache.clear)
        self._since = ""
        self.run()

    def _compact(self, doc_id: str) -> None:
        body = self._store.read(lambda reader: body_of(reader, doc_id))
        parts = compact(list(body.updates))
        self._keep(doc_id, lambda sql: SNAPSHOTS.save(sql, Content.stream(doc_id), body.revision, parts))

    def _index(self, doc_id: str) -> None:
        row, body = self._store.read(lambda reader: (document_by_id(reader, doc_id), body_of(reader, doc_id)))
        if row:
            entry = Content.stream(doc_id), "", _stamp(row, body.revision), row.title, body.text
            self._keep(doc_id, lambda sql: INDEX.put(sql, *entry))

    def _keep(self, doc_id: str, save: Callable[[Sql], None]) -> None:
        def unless_erased(work: StoreWork) -> None:
            work.lock(doc_id)
            if document_by_id(work, doc_id) and all(
                event for _, event in work.stream_entries(Content.stream(doc_id), 0, 1)
            ):
                save(work.connection)

        self._store.change(SYSTEM, unless_erased)

    def _guarded(self, step: Callable[[str], None], doc_id: str) -> None:
        try:
            step(doc_id)
        except Unavailable:
            raise
        except Exception:
            log.exception("Document %s could not be compacted or indexed", doc_id)


def _stamp(row: DocumentRow, revision: int) -> str:
    return f"{row.updated_at} {revision}"
