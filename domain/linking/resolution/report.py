"""What reference checking tells its caller. These are wire shapes too."""

from typing import Any, Literal

from msgspec import Struct

from attestary.domain.linking.amendments import Amendment
from attestary.domain.linking.graph import Finding
from attestary.domain.linking.resolution.csl_item import CslItem, csl_item
from attestary.domain.linking.resolution.rewriting import Hold, Rewrite
from attestary.domain.linking.resolution.style_detection import StyleDetection
from attestary.domain.linking.resolution.works import Notice


class ResolvedWork(Struct, frozen=True, rename="camel", omit_defaults=True):
    """Clients send these back, whole or in part, so only the DOI is required."""

    doi: str
    title: str = ""
    confidence: float | None = None
    citation_impact: str | None = None
    transaction_plan: dict[str, Any] | None = None
    year: int | None = None
    citation_count: int | None = None
    retracted: bool = False
    notices: tuple[Notice, ...] = ()
    csl_item: CslItem | None = None
    further_dois: tuple[str, ...] = ()  # Of works b), c) and so on, under the same number.

    @classmethod
    def of(cls, rewrite: Rewrite, confidence: float, further_dois: tuple[str, ...]) -> "ResolvedWork":
        work, hold = rewrite.work, rewrite.hold()
        return cls(
            doi=work.doi,
            title=work.title,
            confidence=confidence,
            citation_impact="link-only-safe" if hold else "rewrite-safe",
            transaction_plan={"link": True, "rewrite": not hold}
            | ({"code": hold.code, "reason": hold.reason} if hold else {}),
            year=rewrite.year,
            citation_count=work.citation_count,
            retracted=work.is_retracted,
            notices=work.notices,
            csl_item=csl_item(work, rewrite.year),
            further_dois=further_dois,
        )


class Unresolved(Struct, frozen=True, omit_defaults=True):
    code: Literal["no-match", "ambiguous", "other-agency", "too-short"]
    reason: str
    candidates: tuple[str, ...] = ()  # The DOIs that tie.


class CheckReport(Struct, frozen=True, rename="camel"):
    resolved_works: dict[str, ResolvedWork]
    unresolved: dict[str, Unresolved]
    findings: list[Finding]
    detected_csl_id: str | None
    style_detection: StyleDetection


class AmendmentPlan(Struct, frozen=True):
    amendments: dict[str, Amendment]
    findings: list[Finding]
    held: dict[str, Hold]  # Entries that are linked, but keep their wording.
