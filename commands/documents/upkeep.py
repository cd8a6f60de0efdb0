"""Keeps each document's Yjs snapshot and search entry up with its log."""

import logging
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from functools import partial

from attestary.commands.ports.document_caches import DocumentCaches
from attestary.commands.ports.store import Step, Store
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.documents.content.content import Content, body_of
from attestary.domain.documents.content.loading import compact
from attestary.domain.errors import Unavailable
from attestary.domain.times import time_text
from attestary.projections.documents.documents import (
    DocumentRow,
    changed_since,
    document_by_id,
    documents_by_ids,
    edited_since,
    revisions_of,
)

RESTING = timedelta(seconds=2)
LOOKING_BACK = timedelta(seconds=15)  # A change may commit well after its time.
LONGEST_TAIL = 200  # Edits after the snapshot, while people type. At rest it is far fewer.
LONGEST_TAIL_AT_REST = 8
PAGE = 500

log = logging.getLogger(__name__)


class Upkeep:
    def __init__(self, store: Store, caches: DocumentCaches) -> None:
        self._store = store
        self._caches = caches
        self._since = ""

    def run(self) -> None:
        """The first round looks at every document, and later ones at those that were changed lately."""
        now, reader = datetime.now(UTC), self._store.reader
        edited, changed = edited_since(reader, self._since), changed_since(reader, self._since)
        typed_in = {row.doc_id for row in edited if row.edited_at > time_text(now - RESTING)}
        resting = sorted(({row.doc_id for row in edited} | {row.id for row in changed}) - typed_in)
        saved = self._caches.snapshot_revisions([row.doc_id for row in edited])
        for row in edited:
            tail = row.revision - saved.get(row.doc_id, 0)
            if tail > (LONGEST_TAIL if row.doc_id in typed_in else LONGEST_TAIL_AT_REST):
                self._guarded(self._compact, row.doc_id)
        for start in range(0, len(resting), PAGE):
            self.index(documents_by_ids(reader, resting[start : start + PAGE]))
        self._since = time_text(now - LOOKING_BACK)

    def index(self, rows: list[DocumentRow]) -> None:
        """Makes the search entries that are out of date."""
        revisions = revisions_of(self._store.reader, rows)
        stamps = self._caches.index_stamps([row.id for row in rows])
        for row in rows:
            if stamps.get(row.id) != _stamp(row, revisions[row.id].revision):
                self._guarded(self._index, row.id)

    def _compact(self, doc_id: str) -> None:
        body = body_of(self._store.reader, doc_id)
        parts = compact(list(body.updates))
        self._save(doc_id, partial(self._caches.save_snapshot, doc_id=doc_id, revision=body.revision, parts=parts))

    def _index(self, doc_id: str) -> None:
        if row := document_by_id(self._store.reader, doc_id):
            body = body_of(self._store.reader, doc_id)
            stamp = _stamp(row, body.revision)
            self._save(
                doc_id,
                self._caches.index_entry(doc_id, stamp=stamp, title=row.title, text=body.text),
            )

    def _save(self, doc_id: str, save: Step[None]) -> None:
        def unless_erased(work: Work) -> None:
            work.lock(doc_id)
            first_edit = work.stream_entries(Content.stream(doc_id), 0, 1)
            if document_by_id(work, doc_id) and all(event for _, event in first_edit):
                save(work)

        self._store.change(SYSTEM, unless_erased)

    def _guarded(self, step: Callable[[str], None], doc_id: str) -> None:
        try:
            step(doc_id)
        except Unavailable:
            raise
        except Exception:
            log.exception("Document %s could not be compacted or indexed", doc_id)


def refill_caches(store: Store, caches: DocumentCaches) -> None:
    caches.clear()
    Upkeep(store, caches).run()


def _stamp(row: DocumentRow, revision: int) -> str:
    return f"{row.updated_at} {revision}"
