"""Views of proofs, for which the newest are hashed again, so that damage shows before any verification is run."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from contextlib import suppress
from datetime import timedelta
from functools import partial

from attestary.commands.context import Context
from attestary.commands.ports.files import Files
from attestary.commands.proofs.checks import record_check
from attestary.commands.proofs.integrity import fault_of
from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.errors import Unavailable
from attestary.domain.proofs.checks import Fault
from attestary.domain.times import now_text, shifted
from attestary.projections.accounts.actors import account_behind
from attestary.projections.documents.access import Access, readable_ids, require_document
from attestary.projections.proofs.artifacts import Standing, standings
from attestary.projections.proofs.health import ProofHealth, health_by_document
from attestary.projections.proofs.risks import AiSafety, Hotspot, ai_safety, hotspots
from attestary.projections.workspaces.members import membership, memberships

MOST_PROOFS = 100
MOST_BYTES = 64 * 2**20


def checked_exports(context: Context, doc_id: str, *, files: Files) -> list[tuple[Standing, str]]:
    """Newest first, each with the account that made it."""
    require_document(context.reader, context.caller, doc_id, hidden=True)
    exports = [one for one in _spot_checked(context, files, [doc_id]) if one.proof.is_export]
    return [(one, account_behind(context.reader, one.proof.actor)) for one in exports]


def check_health(context: Context, doc_id: str, *, files: Files) -> ProofHealth:
    require_document(context.reader, context.caller, doc_id, hidden=True)
    return check_healths(context, [doc_id], files=files)[0]


def check_healths(context: Context, doc_ids: Sequence[str], *, files: Files) -> list[ProofHealth]:
    """A document that the caller may not read is left out."""
    readable = list(filter(Access(context.reader, context.caller.account_id).readable, dict.fromkeys(doc_ids)))
    return health_by_document(readable, _spot_checked(context, files, readable), now_text())


def checked_proofs(context: Context, workspace_id: str, *, doc_id: str | None, files: Files) -> list[Standing]:
    """Of all that the caller may read. Deleting an artifact does not hide that a model was used."""
    doc_ids = readable_ids(context.reader, context.caller, workspace_id, doc_id)
    return _spot_checked(context, files, doc_ids, deleted_too=True)


def find_hotspots(context: Context, workspace_id: str, *, days: int, files: Files) -> list[Hotspot]:
    reader, account_id = context.reader, context.caller.account_id
    documents = {row.id: row for row in Access(reader, account_id).documents(workspace_id)}
    return hotspots(
        documents,
        _spot_checked(context, files, documents, deleted_too=True),
        workspace_names={one.workspace.id: one.workspace.name for one in memberships(reader, account_id)},
        since=shifted(now_text(), -timedelta(days=days)),
    )


def check_ai_safety(context: Context, workspace_id: str, *, files: Files) -> AiSafety:
    reader, account_id = context.reader, context.caller.account_id
    workspace = membership(reader, workspace_id, account_id).workspace
    documents = {row.id: row for row in Access(reader, account_id).documents(workspace_id)}
    return ai_safety(workspace, documents, _spot_checked(context, files, documents, deleted_too=True), now_text())


def _spot_checked(
    context: Context, files: Files, doc_ids: Collection[str], deleted_too: bool = False
) -> list[Standing]:
    """Newest first. Only news is recorded: damage, or its repair."""
    found = standings(context.reader, doc_ids, deleted_too)
    news: defaultdict[str, dict[int, Fault | None]] = defaultdict(dict)
    room = MOST_BYTES
    with suppress(Unavailable):  # With the file store down, the last verification is all that is known.
        for at, one in enumerate(found[:MOST_PROOFS]):
            room -= one.proof.file.size if one.proof.file else one.proof.input_size
            if room < 0:
                break
            fault = fault_of(context.reader, files, one.proof)
            found[at] = one.found(fault)
            if fault != one.check.fault:
                news[one.proof.doc_id][one.proof.id] = fault
        for doc_id, faults in news.items():
            context.store.change(SYSTEM, partial(record_check, doc_id=doc_id, faults=faults))
    return found
