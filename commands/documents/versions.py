from typing import Any, NamedTuple

import msgspec

from attestary.commands.context import Context
from attestary.commands.documents.access import content_as, document_as
from attestary.commands.ports.work import Work
from attestary.domain.documents.content.rewrite import Rewrite
from attestary.domain.documents.snapshots import snapshot_from
from attestary.domain.documents.versions import Snapshot, Version, VersionApplied, VersionSaved, version_name
from attestary.domain.errors import TooLarge
from attestary.projections.documents.access import require_document
from attestary.projections.documents.versions import VersionRow, version_by_id, version_by_number, whole_version

MOST_METADATA_BYTES = 64 * 1024


class Restored(NamedTuple):
    number: int
    snapshot: Snapshot
    backup_number: int  # Of the version that holds what the client had.


def save_version(
    context: Context, doc_id: str, *, name: str | None, html: str, text: str, metadata: dict[str, Any] | None
) -> VersionRow:
    require_document(context.reader, context.caller, doc_id, "editor")
    if len(msgspec.json.encode(metadata)) > MOST_METADATA_BYTES:
        raise TooLarge("too_large", "`metadata` is over the limit of 64 KB.")
    snapshot = snapshot_from(html, text)
    return context.commit(lambda work: version_by_number(work, doc_id, _save(work, doc_id, name, snapshot, metadata)))


def restore_version(
    context: Context,
    doc_id: str,
    version_id: int,
    *,
    seen_html: str | None,
    seen_text: str = "",
    backup_name: str | None = None,
) -> Restored:
    """Saves a backup of what the client sees, or else of what we hold, and edits the content into the version's."""
    require_document(context.reader, context.caller, doc_id, "editor")
    row, snapshot = whole_version(context.reader, context.caller, doc_id, version_id)
    rewrite, seen = Rewrite(snapshot.html), None if seen_html is None else snapshot_from(seen_html, seen_text)

    def step(work: Work) -> Restored:
        content = content_as(work, doc_id, "editor")
        version, body = _version_to_change(work, doc_id, version_id), content.body()
        name = backup_name or f"Before restore to v{row.number}"
        backup_number = _save(work, doc_id, name, seen or Snapshot(body.html, body.text))
        if seen and body.text.split() not in ([], seen.text.split(), rewrite.flow.text.split()):  # It was behind.
            _save(work, doc_id, f"{name}, as the server had it", Snapshot(body.html, body.text))
        content.rewrite(rewrite, "restore")
        version.record(VersionApplied(row.number))
        return Restored(row.number, snapshot, backup_number)

    return context.commit_planned(step)


def rename_version(work: Work, doc_id: str, version_id: int, name: str | None) -> VersionRow:
    _version_to_change(work, doc_id, version_id).rename(name)
    return version_by_id(work, doc_id, version_id)


def delete_version(work: Work, doc_id: str, version_id: int) -> None:
    _version_to_change(work, doc_id, version_id).delete()


def save_present_text(work: Work, doc_id: str, *, name: str) -> None:
    """An empty document needs no version."""
    body = content_as(work, doc_id, "editor").body()
    if body.text.strip() or "<img" in body.html:
        _save(work, doc_id, name, Snapshot(body.html, body.text))


def _next_number(work: Work, doc_id: str) -> int:
    """Numbers have no gaps, and a stream's headers outlast deletion and erasure, so a search finds the first free."""
    used, step = 0, 1
    while step:
        if work.stream_header(Version.stream(doc_id, str(used + step))):
            used, step = used + step, step * 2
        else:
            step //= 2
    return used + 1


def _version_to_change(work: Work, doc_id: str, version_id: int) -> Version:
    document_as(work, doc_id, "editor")
    return work.load(Version, doc_id, str(version_by_id(work, doc_id, version_id).number)).existing()


def _save(work: Work, doc_id: str, name: str | None, snapshot: Snapshot, metadata: dict[str, Any] | None = None) -> int:
    """Gives the version's number."""
    document_as(work, doc_id, "editor")
    number = _next_number(work, doc_id)
    saved = VersionSaved(
        id=work.next_number(),
        name=version_name(name),
        snapshot=snapshot,
        metadata=metadata,
        created_by=work.caller.account_id,
    )
    work.load(Version, doc_id, str(number)).record(saved)
    return number
