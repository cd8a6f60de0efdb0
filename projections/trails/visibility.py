"""Which payloads a caller may see. Every view of history asks here, so that none shows more than today's routes do."""

from functools import cache, lru_cache
from typing import Any

from attestary.domain.accounts.caller import SYSTEM, Caller
from attestary.domain.documents.links import LinkAdded, LinkRemoved
from attestary.domain.log.event import EVENT_TYPES
from attestary.domain.log.header import Header
from attestary.domain.log.read_model import Reader, ReadModel
from attestary.projections.cases import things
from attestary.projections.cases.cases import is_case
from attestary.projections.cases.filings import filings_of
from attestary.projections.documents.access import Access
from attestary.projections.documents.comments import comments
from attestary.projections.documents.documents import document_by_id
from attestary.projections.documents.images import images
from attestary.projections.documents.messages import messages
from attestary.projections.documents.suggestions import suggestions
from attestary.projections.documents.versions import versions
from attestary.projections.trails.trails import is_readable, sees_private
from attestary.projections.workspaces.members import member

_DELETABLE: dict[str, ReadModel[Any]] = {
    "comment": comments,
    "suggestion": suggestions,
    "version": versions,
    "image": images,
    "message": messages,
}


class Sight:
    """It remembers what it has looked up, so make one for each page.

    `shares` is for a view that is made to be passed on: a report, the feed or a webhook. None holds private notes.
    """

    def __init__(self, reader: Reader, caller: Caller, *, shares: bool = False) -> None:
        self._reader, self._caller, self._shares = reader, caller, shares
        self._access = Access(reader, caller.account_id)
        self.may_read = cache(self._may_read)
        self._sees_private = cache(lambda trail: sees_private(reader, caller, trail))
        self._sees_stream = lru_cache(4096)(self._is_there_or_restorable)
        self._may_edit = cache(self._is_editor)
        self._files_in_use = cache(self._attached_files)

    def shows(self, header: Header) -> bool:
        kind = EVENT_TYPES[header.type]
        if kind.NEVER_SHARED and self._shares:
            return False
        if self._caller == SYSTEM:
            return True
        if not self.may_read(header.trail) or (kind.PRIVATE and not self._sees_private(header.trail)):
            return False
        if kind in (LinkAdded, LinkRemoved):
            return self._sees_target(header)
        return self._sees_stream(header.stream)

    def _may_read(self, trail: str) -> bool:
        return self._caller == SYSTEM or is_readable(self._reader, self._caller, trail)

    def _is_there_or_restorable(self, stream: str) -> bool:
        """What is deleted shows only to its author, and to those who keep order where it was."""
        kind, trail, *key = stream.split(":", 2)
        if kind == "file":
            return self._may_edit(trail) or self._is_file_in_use(trail, key[0])
        row = self._reader.get(_DELETABLE[kind], stream) if kind in _DELETABLE else None
        if row is None or not row.deleted_at or getattr(row, "author_id", None) == self._caller.account_id:
            return True
        if kind == "message":
            found = member(self._reader, trail, self._caller.account_id)
            return found is not None and found.role in ("admin", "owner")
        return self._may_edit(trail)

    def _is_editor(self, trail: str) -> bool:
        if document := document_by_id(self._reader, trail):
            return self._access.role(document) in ("editor", "owner")
        found = member(self._reader, trail, self._caller.account_id)
        return found is None or found.role != "viewer"

    def _is_file_in_use(self, trail: str, file_id: str) -> bool:
        return self._files_in_use(trail).get(file_id, not is_case(self._reader, trail))

    def _attached_files(self, trail: str) -> dict[str, bool]:
        """Whether each file of an image or of evidence can be downloaded today."""
        pictures = {row.file_id: not row.deleted_at for row in self._reader.find(images, {"doc_id": trail})}
        filings = filings_of(self._reader, trail)
        documents = [
            *things.documents.all(self._reader, trail),
            *(one.document for each in filings for one in each.exhibits),
        ]
        files = [one.file for one in documents] + [one.file for one in things.letters.all(self._reader, trail)]
        return pictures | {file.id: True for file in (*files, *(filing.file for filing in filings)) if file}

    def _sees_target(self, header: Header) -> bool:
        [(_, event)] = self._reader.entries(header.trail, header.index - 1, 1)
        return not isinstance(event, LinkAdded | LinkRemoved) or self.may_read(event.link.to_doc_id)
