"""The history of one manuscript's review: its scan, the decisions and the outputs. The file itself is not kept."""

from collections.abc import Sequence

from attestary.domain.linking.decisions import Decision
from attestary.domain.linking.graph import LinkGraph
from attestary.domain.linking.scan_token import invalid_token
from attestary.domain.linking.settings import LinkSettings
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event


class ManuscriptScanned(Event):
    TOPIC = "link_job.scanned"
    TEXT = "Scanned “{filename}”: {proposed:link} proposed, {unmatched} unmatched"
    job_id: str
    filename: str
    file_hash: str
    fingerprint: str
    settings: LinkSettings
    proposed: int
    unmatched: int

    def apply(self, job: "LinkJob") -> None:
        job.filename = self.filename


class ReferencesChecked(Event):
    TOPIC = "link_job.references_checked"
    TEXT = "Checked {references:reference} with Crossref, and resolved {resolved}"
    references: int
    dois: dict[str, str]
    retracted: list[str]

    @property
    def resolved(self) -> int:
        return len(self.dois)


class DecisionMade(Event):
    TOPIC = "link_job.decision_made"
    TEXT = "Decided on “{subject}”: {outcome}"
    decision: Decision
    subject: str
    target: str | None

    @property
    def outcome(self) -> str:
        status, goal = self.decision.status.replace("_", " "), self.target or self.decision.doi
        return f"{status} to {goal}" if status == "retargeted" else status


class LinksApplied(Event):
    TOPIC = "link_job.links_applied"
    TEXT = "Made {link_count:link} in “{filename}”, giving {output_hash}"
    filename: str
    output_hash: str
    link_count: int
    credits: int
    dois: dict[str, str]
    rewritten: list[str]


class LinkJob(Aggregate):
    KIND = "link_job"

    filename: str | None = None

    def decide(self, graph: LinkGraph, decisions: Sequence[Decision]) -> None:
        labels = {target.target_id: target.label for target in graph.targets}
        subjects = labels | {match.ref_id: match.source_text for match in graph.matches}
        for decision in {decision.ref_id: decision for decision in decisions}.values():
            self.record(DecisionMade(decision, subjects[decision.ref_id], labels.get(decision.target_id or "")))

    def require_scanned(self) -> str:
        if self.filename is None:
            raise invalid_token("missing", "This scan was erased. Scan the file again.")
        return self.filename
