"""Scan a manuscript, then link it as its review decided."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType

from msgspec import Struct

from attestary.commands.ports.manuscripts import Manuscript, OpenManuscript
from attestary.domain.linking.amendments import Amendment
from attestary.domain.linking.analysis import Analysis, analyse
from attestary.domain.linking.decisions import Decision, check_decisions
from attestary.domain.linking.graph import Finding, LinkGraph, Match
from attestary.domain.linking.planning import Plan
from attestary.domain.linking.settings import LinkSettings


class Scan(Struct, frozen=True):
    manuscript: Manuscript
    analysis: Analysis

    @property
    def graph(self) -> LinkGraph:
        return self.analysis.graph


class Linked(Struct, frozen=True):
    docx: bytes
    link_count: int
    stat_counts: dict[str, int]  # By kind of match, and "doi", "url" and "title" for the bibliography's links.
    unmatched: list[Match]  # Left without a link, and not by a decision to skip.
    applied_decisions: int
    rewritten: list[str]
    held: dict[str, str]  # Why each of these references kept its wording.
    findings: list[Finding] = []  # What renumbering did, or why it did nothing.


def scan_manuscript(open_manuscript: OpenManuscript, data: bytes, settings: LinkSettings) -> Scan:
    manuscript = open_manuscript(data)
    return Scan(manuscript, analyse(manuscript.paragraphs, settings))


def link_manuscript(
    scan: Scan,
    decisions: Sequence[Decision] = (),
    amendments: Mapping[str, Amendment] = MappingProxyType({}),
    findings: Sequence[Finding] = (),
) -> Linked:
    """`amendments` are by reference id. `findings` join the scan's own as comments, when those are on."""
    decided = check_decisions(scan.graph, decisions)
    plan = Plan(scan.analysis, decided)
    if scan.analysis.settings.renumber:
        plan.renumber(scan.manuscript.obstacle_in)
    plan.link_matches()
    plan.amend_entries(amendments, scan.manuscript.obstacle_in)
    if scan.analysis.settings.comments:
        plan.comment(findings)
    return Linked(
        docx=scan.manuscript.write(plan.edits),
        link_count=plan.counts.total(),
        stat_counts=dict(plan.counts),
        unmatched=plan.unmatched,
        applied_decisions=len(decided),
        rewritten=plan.rewritten,
        held=plan.held,
        findings=plan.findings,
    )
