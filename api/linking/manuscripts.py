from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial

import msgspec

from attestary.api.billing.funds import affordable_price
from attestary.api.http.bodies import MEGABYTE, BodyLimit
from attestary.api.http.call import Call
from attestary.api.http.contracts import HYPERLINKER
from attestary.api.http.operation import Routes
from attestary.api.http.policies import any_bearer
from attestary.api.http.rate_limits import Limit
from attestary.api.linking.submission import LARGEST_FILE, TOO_LARGE, Scanned, Submission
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
from attestary.commands.linking.jobs import APPLY_PRICE, record_check, record_output
from attestary.commands.linking.manuscripts import link_manuscript
from attestary.commands.linking.references import RewriteRequest, check_references, plan_amendments
from attestary.commands.ports.work import Work
from attestary.domain.errors import Malformed
from attestary.domain.linking.decisions import Decision
from attestary.domain.linking.resolution.report import AmendmentPlan
from attestary.domain.linking.scan_token import hash_of
from attestary.projections.linking.jobs import latest_scan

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
    scanned = Submission(call, form).open()
    graph, binding = scanned.scan.graph, scanned.binding
    statuses = Counter(match.status for match in graph.matches)
    doubtful = statuses["low_confidence"] + statuses["held"]
    summary = ScanSummary(statuses["ready"], statuses["unmatched"], doubtful, len(graph.targets), graph.style)

    def step(work: Work) -> ScanPacket:
        token = scanned.token(call, scanned.record(work))
        found = graph.matches, graph.targets, graph.references, graph.findings
        return ScanPacket(binding.fingerprint, token, binding.settings, work.caller.home_trail, summary, *found)

    return call.commit(step)


@manuscript_route("POST /hyperlink-crossref", streams_progress=True)
def check_manuscript_references(call: Call, form: CheckForm) -> ResolverReport:
    """Resolves the bibliography with Crossref. Accept text/event-stream or application/x-ndjson to see progress."""
    scanned = Submission(call, form).open()
    graph, fingerprint = scanned.scan.graph, scanned.binding.fingerprint
    earlier = call.read(lambda reader: latest_scan(reader, call.caller.home_trail, form.scan_fingerprint))
    if form.scan_fingerprint and not (earlier and earlier.file_hash == scanned.binding.file):
        raise Malformed("file_mismatch", "This scanFingerprint is not that of one of your scans of this file.")
    report = check_references(call.services.catalog, graph, scanned.settings, call.progress)

    def step(work: Work) -> ResolverReport:
        job_id = earlier.id if earlier and earlier.fingerprint == fingerprint else scanned.record(work)
        record_check(work, job_id, graph, report)
        return ResolverReport(
            **msgspec.structs.asdict(report),
            scan_fingerprint=fingerprint,
            scan_token=scanned.token(call, job_id),
            references=graph.references,
        )

    return call.commit(step)


@manuscript_route("POST /hyperlink-apply")
def apply_decisions(call: Call, form: ApplyForm) -> ApplyResult:
    """Links the file that was scanned. A match with no decision is linked if it is `ready`."""
    job_id, scanned = Submission(call, form).redeem(form.scan_token, form.scan_fingerprint)
    price, services = affordable_price(call, APPLY_PRICE), call.services
    style = RewriteRequest(form.csl_file.data if form.csl_file else None, form.detected_csl_id)
    plan = plan_amendments(
        services.catalog,
        services.formatter,
        scanned.scan.graph,
        scanned.settings,
        form.resolved_works,
        form.decisions,
        style if form.apply_bib_rewrite == "true" else None,
    )
    return _link(call, scanned, form.decisions, plan, price, job=lambda _: job_id)


@manuscript_route("POST /hyperlink")
def link_without_review(call: Call, form: ManuscriptForm) -> ApplyResult:
    """Links every match that is `ready`, and lists the rest."""
    scanned = Submission(call, form).open()
    price, services, graph = affordable_price(call, APPLY_PRICE), call.services, scanned.scan.graph
    if not scanned.settings.crossref:
        return _link(call, scanned, (), AmendmentPlan({}, [], {}), price, job=scanned.record)
    report = check_references(services.catalog, graph, scanned.settings)
    plan = plan_amendments(
        services.catalog, services.formatter, graph, scanned.settings, report.resolved_works, (), None
    )

    def record_both(work: Work) -> str:
        job_id = scanned.record(work)
        record_check(work, job_id, graph, report)
        return job_id

    return _link(call, scanned, (), msgspec.structs.replace(plan, findings=report.findings), price, job=record_both)


def _link(
    call: Call,
    scanned: Scanned,
    decisions: Sequence[Decision],
    plan: AmendmentPlan,
    price: int,
    job: Callable[[Work], str],
) -> ApplyResult:
    graph = scanned.scan.graph
    linked = link_manuscript(scanned.scan, decisions, plan.amendments, plan.findings)
    held = {ref_id: hold.reason for ref_id, hold in plan.held.items()} | linked.held
    stats = ApplyStats(hash_of(linked.docx), price, linked.rewritten, held)

    def step(work: Work) -> ApplyResult:
        record_output(work, job(work), graph, decisions, plan.amendments, linked, stats.output_hash, price)
        counts, findings = (linked.link_count, linked.stat_counts), [*graph.findings, *plan.findings]
        return ApplyResult(linked.docx, *counts, stats, linked.unmatched, linked.applied_decisions, findings)

    return call.commit(step)
