"""The steps of a link job: scan, check the references, and apply what the review decided."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from attestary.commands.billing.charges import require_affordable
from attestary.commands.context import Context
from attestary.commands.linking.jobs import APPLY_PRICE, record_check, record_output, record_scan
from attestary.commands.linking.manuscripts import Linked, link_manuscript
from attestary.commands.linking.references import RewriteRequest, check_references, plan_amendments
from attestary.commands.linking.submission import Scanned, Submission, read_scan_token, scan_submission, scan_token
from attestary.commands.ports.catalog import Catalog
from attestary.commands.ports.credentials import Tokens
from attestary.commands.ports.formatter import Formatter
from attestary.commands.ports.manuscripts import OpenManuscript
from attestary.commands.ports.store import Step
from attestary.commands.ports.work import Work
from attestary.domain.errors import Malformed
from attestary.domain.linking.decisions import Decision
from attestary.domain.linking.graph import Finding
from attestary.domain.linking.resolution.report import AmendmentPlan, CheckReport, ResolvedWork
from attestary.domain.linking.scan_token import hash_of
from attestary.projections.linking.jobs import latest_scan


class LinkPorts(NamedTuple):
    open_manuscript: OpenManuscript
    catalog: Catalog
    formatter: Formatter
    tokens: Tokens
    price: Callable[[int], int]  # What this server charges for a list price, in credits.


class Proposed(NamedTuple):
    scanned: Scanned
    token: str


class Checked(NamedTuple):
    scanned: Scanned
    token: str
    report: CheckReport


class Applied(NamedTuple):
    linked: Linked
    output_hash: str
    price: int
    held: dict[str, str]  # Why each of these references kept its wording.
    findings: list[Finding]
    scanned: Scanned


def propose_links(context: Context, ports: LinkPorts, submission: Submission) -> Proposed:
    scanned = scan_submission(submission, ports.open_manuscript)

    def step(work: Work) -> Proposed:
        job_id = record_scan(work, scanned)
        return Proposed(scanned, scan_token(ports.tokens, work.caller, job_id=job_id, binding=scanned.binding))

    return context.commit(step)


def check_bibliography(
    context: Context,
    ports: LinkPorts,
    submission: Submission,
    *,
    fingerprint: str,
    progress: Callable[[int, int], None],
) -> Checked:
    """With the `fingerprint` of an earlier scan of this file, the check joins that scan's job."""
    scanned = scan_submission(submission, ports.open_manuscript)
    graph, binding = scanned.scan.graph, scanned.binding
    earlier = latest_scan(context.reader, context.caller.home_trail, fingerprint)
    if fingerprint and not (earlier and earlier.file_hash == binding.file):
        raise Malformed("file_mismatch", "This scanFingerprint is not that of one of your scans of this file.")
    report = check_references(ports.catalog, graph, scanned.settings, progress)

    def step(work: Work) -> Checked:
        job_id = earlier.id if earlier and earlier.fingerprint == binding.fingerprint else record_scan(work, scanned)
        record_check(work, job_id, graph, report)
        return Checked(scanned, scan_token(ports.tokens, work.caller, job_id=job_id, binding=binding), report)

    return context.commit(step)


def apply_decisions(
    context: Context,
    ports: LinkPorts,
    submission: Submission,
    *,
    token: str,
    fingerprint: str,
    decisions: Sequence[Decision],
    resolved_works: Mapping[str, ResolvedWork],
    rewrite: RewriteRequest | None,
) -> Applied:
    """All that is cheap is checked before the file is opened."""
    job_id, bound = read_scan_token(ports.tokens, context.caller, token=token, fingerprint=fingerprint)
    bound.require_inputs(hash_of(submission.data), submission.settings)
    scanned = scan_submission(submission, ports.open_manuscript)
    bound.require_graph(fingerprint, scanned.binding)
    price = ports.price(APPLY_PRICE)
    require_affordable(context.reader, context.caller, price)
    plan = plan_amendments(
        ports.catalog, ports.formatter, scanned.scan.graph, scanned.settings, resolved_works, decisions, rewrite
    )
    return _link(context, scanned, decisions=decisions, plan=plan, price=price, job=lambda _: job_id)


def link_without_review(context: Context, ports: LinkPorts, submission: Submission) -> Applied:
    scanned, price = scan_submission(submission, ports.open_manuscript), ports.price(APPLY_PRICE)
    require_affordable(context.reader, context.caller, price)
    graph, report, plan = scanned.scan.graph, None, AmendmentPlan(amendments={}, findings=[], held={})
    if scanned.settings.crossref:
        report = check_references(ports.catalog, graph, scanned.settings)
        plan = plan_amendments(ports.catalog, ports.formatter, graph, scanned.settings, report.resolved_works, (), None)
        plan = replace(plan, findings=report.findings)

    def record_job(work: Work) -> str:
        job_id = record_scan(work, scanned)
        if report is not None:
            record_check(work, job_id, graph, report)
        return job_id

    return _link(context, scanned, decisions=(), plan=plan, price=price, job=record_job)


def _link(
    context: Context,
    scanned: Scanned,
    *,
    decisions: Sequence[Decision],
    plan: AmendmentPlan,
    price: int,
    job: Step[str],
) -> Applied:
    graph = scanned.scan.graph
    linked = link_manuscript(scanned.scan, decisions, plan.amendments, plan.findings)
    held = {ref_id: hold.reason for ref_id, hold in plan.held.items()} | linked.held
    applied = Applied(
        linked=linked,
        output_hash=hash_of(linked.docx),
        price=price,
        held=held,
        findings=[*graph.findings, *plan.findings, *linked.findings],
        scanned=scanned,
    )

    def step(work: Work) -> Applied:
        record_output(
            work,
            job(work),
            graph=graph,
            decisions=decisions,
            amendments=plan.amendments,
            linked=linked,
            output_hash=applied.output_hash,
            price=price,
        )
        return applied

    return context.commit(step)
