from collections import Counter
from functools import partial

from msgspec.structs import asdict

from attestary.api.http.bodies import MEGABYTE, BodyLimit
from attestary.api.http.call import Call
from attestary.api.http.contracts import HYPERLINKER
from attestary.api.http.operation import Routes
from attestary.api.http.policies import any_bearer
from attestary.api.linking.wire import (
    ApplyForm,
    ApplyResult,
    ApplyStats,
    CheckForm,
    ManuscriptForm,
    ResolverReport,
    ScanPacket,
    ScanSummary,
)
from attestary.commands.context import Context
from attestary.commands.linking import review
from attestary.commands.linking.references import RewriteRequest
from attestary.commands.linking.review import Applied, LinkPorts, Proposed
from attestary.commands.linking.submission import LARGEST_FILE, TOO_LARGE, Submission, submit_manuscript
from attestary.commands.ports.limits import Limit

route = Routes(HYPERLINKER, "Linking")
manuscript_route = partial(
    route,
    allow=any_bearer,
    limit=Limit("linking", 1200, 60),
    body_limit=BodyLimit(LARGEST_FILE + 5 * MEGABYTE, TOO_LARGE),
)


@manuscript_route("POST /hyperlink-scan")
def scan_manuscript(call: Call, form: ManuscriptForm) -> ScanPacket:
    """Proposes links for review. It is free, and the file is not kept."""
    return call.run(
        lambda context: review.propose_links(context, _ports(call), _submission(context, form)),
        reply=lambda proposed: _scan_response(proposed, trail=call.caller.home_trail),
    )


@manuscript_route("POST /hyperlink-crossref", streams_progress=True)
def check_manuscript_references(call: Call, form: CheckForm) -> ResolverReport:
    """Looks the bibliography up in Crossref, for retractions, corrections and errors.

    Accept text/event-stream or application/x-ndjson to see progress.
    """
    return call.run(
        lambda context: review.check_bibliography(
            context, _ports(call), _submission(context, form), fingerprint=form.scan_fingerprint, progress=call.progress
        ),
        reply=lambda checked: ResolverReport(
            **asdict(checked.report),
            scan_fingerprint=checked.scanned.binding.fingerprint,
            scan_token=checked.token,
            references=checked.scanned.scan.graph.references,
            warnings=list(checked.scanned.warnings),
        ),
    )


@manuscript_route("POST /hyperlink-apply")
def apply_decisions(call: Call, form: ApplyForm) -> ApplyResult:
    """Links the file that was scanned. A match with no decision is linked if it is `ready`."""
    style = RewriteRequest(csl=form.csl_file.data if form.csl_file else None, style_id=form.detected_csl_id)
    return call.run(
        lambda context: review.apply_decisions(
            context,
            _ports(call),
            _submission(context, form),
            token=form.scan_token,
            fingerprint=form.scan_fingerprint,
            decisions=form.decisions,
            resolved_works=form.resolved_works,
            rewrite=style if form.apply_bib_rewrite == "true" else None,
        ),
        reply=_apply_response,
    )


@manuscript_route("POST /hyperlink")
def link_without_review(call: Call, form: ManuscriptForm) -> ApplyResult:
    """Links every match that is `ready`, and lists the rest."""
    return call.run(
        lambda context: review.link_without_review(context, _ports(call), _submission(context, form)),
        reply=_apply_response,
    )


def _ports(call: Call) -> LinkPorts:
    services = call.services
    return LinkPorts(
        open_manuscript=services.open_manuscript,
        catalog=services.catalog,
        formatter=services.formatter,
        tokens=services.tokens,
        price=services.settings.price,
    )


def _submission(context: Context, form: ManuscriptForm) -> Submission:
    return submit_manuscript(context, filename=form.file.filename, data=form.file.data, settings=form.settings)


def _scan_response(proposed: Proposed, *, trail: str) -> ScanPacket:
    graph, binding = proposed.scanned.scan.graph, proposed.scanned.binding
    statuses = Counter(match.status for match in graph.matches)
    summary = ScanSummary(
        estimated_link_count=statuses["ready"],
        unmatched_count=statuses["unmatched"],
        doubtful_count=statuses["low_confidence"] + statuses["held"],
        target_count=len(graph.targets),
        cite_style=graph.style,
    )
    return ScanPacket(
        scan_fingerprint=binding.fingerprint,
        scan_token=proposed.token,
        settings_hash=binding.settings,
        trail=trail,
        summary=summary,
        matches=graph.matches,
        targets=graph.targets,
        references=graph.references,
        findings=graph.findings,
        not_checked=graph.not_checked,
        warnings=list(proposed.scanned.warnings),
    )


def _apply_response(applied: Applied) -> ApplyResult:
    linked = applied.linked
    stats = ApplyStats(
        output_hash=applied.output_hash, credits=applied.price, rewritten=linked.rewritten, held=applied.held
    )
    return ApplyResult(
        docx=linked.docx,
        link_count=linked.link_count,
        stat_counts=linked.stat_counts,
        stats=stats,
        unmatched=linked.unmatched,
        applied_decisions=linked.applied_decisions,
        findings=applied.findings,
        not_checked=applied.scanned.scan.graph.not_checked,
        warnings=list(applied.scanned.warnings),
    )
