from collections.abc import Mapping, Sequence

from attestary.commands.billing.charges import charge
from attestary.commands.linking.manuscripts import Linked
from attestary.commands.linking.submission import Scanned
from attestary.commands.ports.work import Work
from attestary.domain.ids import new_id
from attestary.domain.linking.amendments import Amendment
from attestary.domain.linking.decisions import Decision
from attestary.domain.linking.graph import LinkGraph
from attestary.domain.linking.jobs import LinkJob, LinksApplied, ManuscriptScanned, ReferencesChecked
from attestary.domain.linking.resolution.report import CheckReport

APPLY_PRICE = 1


def record_scan(work: Work, scanned: Scanned) -> str:
    """Gives the new job's id."""
    graph, binding = scanned.scan.graph, scanned.binding
    job_id, unmatched = new_id(), sum(match.status == "unmatched" for match in graph.matches)
    proposed = len(graph.matches) - unmatched
    event = ManuscriptScanned(
        job_id=job_id,
        filename=scanned.filename,
        file_hash=binding.file,
        fingerprint=binding.fingerprint,
        settings=scanned.settings,
        proposed=proposed,
        unmatched=unmatched,
    )
    _job(work, job_id).record(event)
    return job_id


def record_check(work: Work, job_id: str, graph: LinkGraph, report: CheckReport) -> None:
    works = report.resolved_works
    retracted = [ref_id for ref_id, found in works.items() if found.retracted]
    dois = {ref_id: found.doi for ref_id, found in works.items()}
    _job(work, job_id).record(ReferencesChecked(len(graph.references), dois, retracted))


def record_output(
    work: Work,
    job_id: str,
    *,
    graph: LinkGraph,
    decisions: Sequence[Decision],
    amendments: Mapping[str, Amendment],
    linked: Linked,
    output_hash: str,
    price: int,
) -> None:
    job = _job(work, job_id)
    filename = job.require_scanned()
    job.decide(graph, decisions)
    dois = {ref_id: amendment.doi for ref_id, amendment in amendments.items()}
    job.record(
        LinksApplied(
            filename=filename,
            output_hash=output_hash,
            link_count=linked.link_count,
            credits=price,
            dois=dois,
            rewritten=linked.rewritten,
        )
    )
    charge(work, price, "hyperlink")


def _job(work: Work, job_id: str) -> LinkJob:
    return work.load(LinkJob, work.caller.home_trail, job_id)
