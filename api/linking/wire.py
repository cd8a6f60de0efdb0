"""The forms and replies of the four manuscript routes."""

from typing import Any, Literal

from msgspec import Struct, field

from attestary.api.http.forms import Upload
from attestary.domain.linking.decisions import Decision
from attestary.domain.linking.graph import Finding, Match, Reference, Target
from attestary.domain.linking.resolution.report import CheckReport, ResolvedWork
from attestary.domain.linking.settings import CiteStyle


class ManuscriptForm(Struct, rename="camel"):
    file: Upload
    settings: dict[str, Any] = field(default_factory=dict)  # Checked once it is laid over its preset.


class CheckForm(ManuscriptForm):
    scan_fingerprint: str = ""


class ApplyForm(CheckForm):
    scan_token: str = ""
    decisions: list[Decision] = field(default_factory=list)
    resolved_works: dict[str, ResolvedWork] = field(default_factory=dict)
    csl_file: Upload | None = None
    detected_csl_id: str | None = None
    apply_bib_rewrite: Literal["true", "false"] = "false"


class ScanSummary(Struct, rename="camel"):
    estimated_link_count: int
    unmatched_count: int
    doubtful_count: int
    target_count: int
    cite_style: CiteStyle | None


class ScanPacket(Struct, rename="camel"):
    scan_fingerprint: str
    scan_token: str
    settings_hash: str
    trail: str
    summary: ScanSummary
    matches: tuple[Match, ...]
    targets: tuple[Target, ...]
    references: tuple[Reference, ...]
    findings: tuple[Finding, ...]
    not_checked: tuple[str, ...]
    warnings: list[str]


class ResolverReport(CheckReport, frozen=True):
    scan_fingerprint: str
    scan_token: str
    references: tuple[Reference, ...]
    warnings: list[str]


class ApplyStats(Struct, rename="camel"):
    output_hash: str
    credits: int
    rewritten: list[str]
    held: dict[str, str]


class ApplyResult(Struct, rename="camel"):
    docx: bytes
    link_count: int
    stat_counts: dict[str, int]
    stats: ApplyStats
    unmatched: list[Match]
    applied_decisions: int
    findings: list[Finding]
    not_checked: tuple[str, ...]
    warnings: list[str]
