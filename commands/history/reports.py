"""A trail's changes for an auditor. The history is fixed first, so no report tells of its own download."""

from collections.abc import Iterator
from hashlib import sha256
from itertools import chain, islice

from attestary.commands.context import Context
from attestary.commands.files.downloads import record_download
from attestary.commands.history.report_pages import Report, report_html
from attestary.commands.ports.conversion import Converter
from attestary.commands.ports.trails import SigningKeys
from attestary.domain.errors import TooLarge
from attestary.domain.history.downloads import Downloaded
from attestary.domain.times import now_text
from attestary.projections.history.audit_log import AuditView, whole_audit_log
from attestary.projections.history.changes import Span
from attestary.projections.history.filters import Filter, ends_within
from attestary.projections.history.names import Names
from attestary.projections.history.pages import chosen_changes
from attestary.projections.history.telling import ReadableChange
from attestary.projections.trails.proofs import checkpoint_of
from attestary.projections.trails.trails import require_readable
from attestary.projections.trails.visibility import Sight
from attestary.projections.workspaces.holds import is_held

MOST_IN_A_PDF = 3000


def report_of_changes(context: Context, trail: str, wanted: Filter, *, form: str) -> Iterator[list[ReadableChange]]:
    require_readable(context.reader, context.caller, trail)
    ends = ends_within(context.reader, trail)
    record_download(context, trail, Downloaded(kind="report", name=form.upper()))
    return chosen_changes(context.reader, context.caller, trail, wanted, ends)


def export_audit_log(context: Context, workspace_id: str, span: Span, *, form: str) -> Iterator[list[AuditView]]:
    pages = whole_audit_log(context.reader, context.caller, workspace_id, span)
    record_download(context, workspace_id, Downloaded(kind="audit_log", name=form.upper()))
    return pages


def report_as_pdf(context: Context, trail: str, wanted: Filter, *, converter: Converter, signing: SigningKeys) -> bytes:
    """Its hash goes on the trail, so that a copy can be checked against the history."""
    reader, caller = context.reader, context.caller
    require_readable(reader, caller, trail)
    ends = ends_within(reader, trail)
    changes = list(islice(chain.from_iterable(chosen_changes(reader, caller, trail, wanted, ends)), MOST_IN_A_PDF + 1))
    if len(changes) > MOST_IN_A_PDF:
        message = f"A PDF holds at most {MOST_IN_A_PDF:,} changes. Narrow it with `since` and `until`, or take the CSV."
        raise TooLarge("too_many_changes", message)
    (signer, _), names = signing.current(), Names(reader, Sight(reader, caller), trail)
    shown = {trail, *(change.trail for change in changes)}
    checkpoints = [
        (names.place(end.trail), signer.sign(str(checkpoint_of(reader, signer, end.trail, end.size))))
        for end in sorted(ends, key=lambda end: (end.trail != trail, names.place(end.trail)))
        if end.trail in shown and names.sight.may_read(end.trail)
    ]
    report = Report(
        trail=trail,
        name=names.place(trail),
        made_at=now_text(),
        made_by=names.actor(caller.actor),
        wanted=wanted,
        actor_name=wanted.actor and names.actor(wanted.actor),
        is_held=is_held(reader, trail),
        changes=changes,
        key=str(signer.key),
        checkpoints=checkpoints,
    )
    pdf = converter.export_pdf(report_html(report), f"Record of changes: {report.name}")
    record_download(context, trail, Downloaded(kind="report", name="PDF", sha256=sha256(pdf).hexdigest()))
    return pdf
