from typing import Any

from attestary.commands.documents.access import content_as, document_as
from attestary.commands.ports.work import Work
from attestary.domain.documents.content.rewrite import Rewrite
from attestary.domain.documents.versions import Snapshot, Version, VersionApplied, VersionSaved, version_name


def save_version(
    work: Work, doc_id: str, name: str | None, snapshot: Snapshot, metadata: dict[str, Any] | None = None
) -> int:
    """Gives its number."""
    document_as(work, doc_id, "editor")
    number = _next_number(work, doc_id)
    saved = VersionSaved(work.next_number(), version_name(name), snapshot, metadata, work.caller.account_id)
    work.load(Version, doc_id, str(number)).record(saved)
    return number


def version_to_change(work: Work, doc_id: str, number: int) -> Version:
    document_as(work, doc_id, "editor")
    return work.load(Version, doc_id, str(number)).existing()


def restore_version(work: Work, doc_id: str, number: int, rewrite: Rewrite, seen: Snapshot) -> int:
    """Gives the number of the backup of what the client had."""
    content = content_as(work, doc_id, "editor")
    version, body = version_to_change(work, doc_id, number), content.body()
    backup = save_version(work, doc_id, f"Before restore to v{number}", seen)
    if body.text.split() not in ([], seen.text.split(), rewrite.flow.text.split()):  # The client was behind.
        save_version(work, doc_id, f"Before restore to v{number}, as the server had it", Snapshot(body.html, body.text))
    content.rewrite(rewrite, "restore")
    version.record(VersionApplied(number))
    return backup


def _next_number(work: Work, doc_id: str) -> int:
    """Numbers have no gaps, and a stream's headers outlast deletion and erasure, so a search finds the first free."""
    used, step = 0, 1
    while step:
        if work.stream_header(Version.stream(doc_id, str(used + step))):
            used, step = used + step, step * 2
        else:
            step //= 2
    return used + 1
