"""Decides, entry by entry, between no change, a link, and a link with new wording."""

from collections.abc import Iterable, Mapping

from attestary.domain.errors import Malformed
from attestary.domain.linking.amendments import Amendment, StyledText
from attestary.domain.linking.decisions import Decision
from attestary.domain.linking.graph import Finding, LinkGraph, Reference
from attestary.domain.linking.resolution.csl_item import CslItem, csl_item
from attestary.domain.linking.resolution.doi import normal_doi
from attestary.domain.linking.resolution.findings import duplicate_findings, finding, notice_findings
from attestary.domain.linking.resolution.report import AmendmentPlan, ResolvedWork
from attestary.domain.linking.resolution.rewriting import Hold, Rewrite
from attestary.domain.linking.resolution.works import Work
from attestary.domain.linking.settings import LinkSettings


class Planner:
    """Starts with the links that the client asks for. To rewrite too, call `admit` and then `reword`."""

    def __init__(
        self,
        graph: LinkGraph,
        settings: LinkSettings,
        resolved: Mapping[str, ResolvedWork],
        decisions: Iterable[Decision],
    ) -> None:
        self._graph = graph
        self._settings = settings
        self._claims: dict[str, ResolvedWork] = {}
        self._rewritable: list[Reference] = []
        self._rewrites: dict[str, Rewrite] = {}
        self._wordings: dict[str, tuple[StyledText, ...]] = {}
        self._held: dict[str, Hold] = {}
        decided = {decision.ref_id: decision for decision in decisions}
        for reference in graph.references:
            decision = decided.get(reference.ref_id)
            if claim := _claim(reference, resolved.get(reference.ref_id), decision):
                self._claims[reference.ref_id] = claim
                if not (decision and decision.status == "link_only"):
                    self._rewritable.append(reference)

    @property
    def dois_to_rewrite(self) -> list[str]:
        return list(dict.fromkeys(self._claims[reference.ref_id].doi for reference in self._rewritable))

    def admit(self, works: Mapping[str, Work | None]) -> dict[str, CslItem]:
        """Check each entry against the catalog's record of its DOI. Returns the items that may be formatted."""
        for reference in self._rewritable:
            ref_id = reference.ref_id
            if (work := works[self._claims[ref_id].doi]) is None:
                self._held[ref_id] = Hold.of("not-in-crossref")
                continue
            self._claims[ref_id] = ResolvedWork(work.doi, work.title, notices=work.notices)
            rewrite = Rewrite(reference, work, self._graph, self._settings)
            if hold := rewrite.hold():
                self._held[ref_id] = hold
            else:
                self._rewrites[ref_id] = rewrite
        return {ref_id: csl_item(rewrite.work, rewrite.year) for ref_id, rewrite in self._rewrites.items()}

    def reword(self, formatted: Mapping[str, tuple[StyledText, ...]]) -> None:
        for ref_id, rewrite in self._rewrites.items():
            if wording := rewrite.wording(formatted.get(ref_id, ())):
                self._wordings[ref_id] = wording
            else:
                self._held[ref_id] = Hold.of("unfit-style")

    @property
    def plan(self) -> AmendmentPlan:
        linked = [(each, self._claims[each.ref_id]) for each in self._graph.references if each.ref_id in self._claims]
        amendments = {}
        findings: list[Finding] = []
        for reference, claim in linked:
            amendments[reference.ref_id] = Amendment(claim.doi, claim.title, self._wordings.get(reference.ref_id))
            findings += notice_findings(reference, claim.title, claim.notices)
            if hold := self._held.get(reference.ref_id):
                findings.append(finding(reference, "rewrite-held", f"This entry was not rewritten. {hold.reason}"))
        findings += duplicate_findings((reference, claim.doi) for reference, claim in linked)
        return AmendmentPlan(amendments, findings, self._held)


def _claim(reference: Reference, resolved: ResolvedWork | None, decision: Decision | None) -> ResolvedWork | None:
    """The work that the client wants this entry linked to."""
    given = decision.doi if decision and decision.doi else resolved.doi if resolved else None
    if given is None or (decision and decision.status == "skipped"):
        return None
    if (doi := normal_doi(given)) is None:
        raise Malformed("invalid-doi", f"The DOI given for reference {reference.ref_id} is not a DOI.")
    if resolved is None or normal_doi(resolved.doi) != doi:
        return ResolvedWork(doi)
    title = " ".join("".join(letter if letter.isprintable() else " " for letter in resolved.title).split())
    return ResolvedWork(doi, title, notices=resolved.notices)
