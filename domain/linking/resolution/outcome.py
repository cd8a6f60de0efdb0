"""Turns what the look-ups found into a report."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from attestary.domain.linking.graph import Finding, LinkGraph, Reference
from attestary.domain.linking.resolution.findings import duplicate_findings, finding, notice_findings
from attestary.domain.linking.resolution.judging import Candidate
from attestary.domain.linking.resolution.report import CheckReport, ResolvedWork, Unresolved
from attestary.domain.linking.resolution.rewriting import Rewrite
from attestary.domain.linking.resolution.style_detection import detect_style
from attestary.domain.linking.resolution.works import Work
from attestary.domain.linking.settings import LinkSettings


class Outcome(NamedTuple):
    """What became of one description of a work."""

    candidates: Sequence[Candidate] = ()  # One is a match, and more are a tie.
    refusal: Unresolved | None = None  # Why no search was made.
    wrong_doi: Work | None = None  # The work that the entry's own DOI names, if that is another.
    unregistered_doi: str | None = None

    @property
    def match(self) -> Candidate | None:
        return self.candidates[0] if len(self.candidates) == 1 else None

    @property
    def unresolved(self) -> Unresolved:
        if self.candidates:
            dois = tuple(each.work.doi for each in self.candidates)
            return Unresolved("ambiguous", "Several works in Crossref fit the entry equally well.", dois)
        return self.refusal or Unresolved("no-match", "No work in Crossref agrees with the entry.")

    def findings(self, reference: Reference) -> Iterator[Finding]:
        instead = f" The entry describes {self.match.work.doi}." if self.match else ""
        if other := self.wrong_doi:
            yield finding(
                reference, "doi-mismatch", f"The DOI {other.doi} names another work, “{other.title}”.{instead}"
            )
        if self.unregistered_doi:
            yield finding(reference, "doi-not-found", f"The DOI {self.unregistered_doi} is not registered.{instead}")
        if self.match:
            yield from notice_findings(reference, self.match.work.title, self.match.work.notices)
            return
        for work in (self.wrong_doi, *(each.work for each in self.candidates)):
            if work and work.is_retracted:
                yield finding(reference, "possibly-retracted", f"The entry may cite {work.doi}, which is retracted.")


def check_report(graph: LinkGraph, settings: LinkSettings, outcomes: Sequence[Sequence[Outcome]]) -> CheckReport:
    """`outcomes` holds, for each of the graph's references, those of the works that it describes."""
    resolved, unresolved = {}, {}
    findings: list[Finding] = []
    cited: list[tuple[Reference, str]] = []
    for reference, parts in zip(graph.references, outcomes, strict=True):
        findings += (each for part in parts for each in part.findings(reference))
        if matches := [part.match for part in parts if part.match]:
            first, *further = matches
            rewrite = Rewrite(reference, first.work, graph, settings)
            further_dois = tuple(each.work.doi for each in further)
            resolved[reference.ref_id] = ResolvedWork.of(rewrite, first.confidence, further_dois)
            cited += ((reference, each.work.doi) for each in matches)
        else:
            unresolved[reference.ref_id] = parts[0].unresolved
    style = detect_style([reference.ref_text for reference in graph.references])
    return CheckReport(resolved, unresolved, [*findings, *duplicate_findings(cited)], style.csl_id, style)
