"""Events whose own sentence holds an id or a hash."""

from attestary.domain.billing.payment import PaymentLinked
from attestary.domain.jobs import job
from attestary.domain.library import article
from attestary.domain.linking.jobs import LinksApplied
from attestary.domain.log.event import Event
from attestary.domain.proofs import artifact, reports
from attestary.domain.proofs.checks import ModelRerun
from attestary.domain.proofs.proof import ProofRecord, ProofRecorded
from attestary.projections.history.names import Names
from attestary.projections.history.wording.words import Subject, Words, one_change

_PLAIN: dict[type[Event], str] = {
    job.JobStarted: "Started a background job",
    job.JobCompleted: "Completed a background job",
    job.AttemptFailed: "An attempt at a background job failed",
    job.JobCancelled: "Cancelled a background job",
    job.JobRetried: "Queued a background job again",
    job.JobCleared: "Took a finished job off the list",
    artifact.ArtifactDeleted: "Took a proof off the list of artifacts",
    artifact.ArtifactRestored: "Put a proof back on the list of artifacts",
    reports.ReportDeleted: "Deleted a verification report",
    reports.ReportRestored: "Restored a verification report",
    article.ArticleRetracted: "Marked an article as retracted",
    article.ArticleReinstated: "Reinstated an article",
    article.ArticleMerged: "Merged an article into another",
    PaymentLinked: "Linked a payment to what it paid for",
}
_JOBS = {
    "export:pdf": "export a PDF",
    "export:docx": "export a Word file",
    "verify:export": "verify an export",
    "verify:compose": "verify a model's text",
    "import:file": "import a file",
    "cleanup:orphan": "clear away unused files",
}


def other_words(event: Event, _names: Names) -> Words | None:
    match event:
        case job.JobQueued():
            return Words(f"Queued a job to {_JOBS[event.order.type]}", Subject("a job", event.job_id))
        case ProofRecorded():
            return _of_proof(event.deed, Subject("the proof", str(event.id)))
        case ModelRerun():
            return Words(f"Asked the model again, to check a proof: {event.outcome}")
        case reports.ReportWritten():
            return Words(f"Wrote a verification report: {event.verdict}")
        case LinksApplied():
            subject = Subject(f"the manuscript “{event.filename}”", event.header.key)
            text = f"Made {event.link_count} link{'s' * (event.link_count != 1)} in “{event.filename}”"
            return one_change(text, subject, "SHA-256", after=event.output_hash)
        case article.ArticleAdded() | article.ArticleRevised():
            subject = Subject(f"the article “{event.record.title}”", event.id)
            return Words(f"{'Added' if isinstance(event, article.ArticleAdded) else 'Revised'} {subject.name}", subject)
    return Words(_PLAIN[type(event)]) if type(event) in _PLAIN else None


def _of_proof(deed: ProofRecord, proof: Subject) -> Words:
    kind, _, detail = deed.action.partition(":")
    if deed.call:
        text = f"Asked the model {deed.call.model} to do “{detail}”"
        return one_change(text, proof, "SHA-256 of the answer", after=deed.output_sha256)
    if deed.file and kind in ("export", "import"):
        text = f"{kind.title()}ed the file “{deed.file.name}”"
        return one_change(text, Subject(f"the file “{deed.file.name}”", proof.id), "SHA-256", after=deed.file.sha256)
    return Words(f"Recorded a proof of “{kind} {detail}”", proof)
