"""What a scan shows to its reviewer, in the words of the hyperlinker contract."""

from typing import Literal

from msgspec import Struct

from attestary.domain.linking.settings import CiteStyle

Status = Literal["ready", "low_confidence", "held", "unmatched"]
Kind = Literal["cite", "fig", "tbl", "eq", "sec", "alg", "lst", "app", "note"]

TARGET_TYPES: dict[Kind, str] = {
    "cite": "reference",
    "fig": "figure",
    "tbl": "table",
    "eq": "equation",
    "sec": "section",
    "alg": "algorithm",
    "lst": "listing",
    "app": "appendix",
    "note": "note",
}


class Match(Struct, frozen=True, kw_only=True, rename="camel", omit_defaults=True):
    """A citation or cross-reference that is not yet a link. `sentence[start:end]` is its source text."""

    ref_id: str
    source_text: str
    status: Status
    target_id: str | None = None
    kind: Kind
    confidence: float
    sentence: str
    start: int
    end: int
    candidates: tuple[str, ...]
    reason: str | None = None
    section: str = ""


class Target(Struct, frozen=True, rename="camel"):
    target_id: str
    label: str
    type: str


class Reference(Struct, frozen=True, rename="camel"):
    """An entry of the bibliography. Its id is also that of its target, and `index` counts from 1."""

    ref_id: str
    index: int
    ref_text: str
    ref_text_html: str = ""
    author: str | None = None  # The first author's surname, or the organisation.
    year: str | None = None  # As printed: "2020", "2020a", "n.d." or "in press".
    title: str | None = None
    existing_doi: str | None = None
    existing_url: str | None = None


class Occurrence(Struct, frozen=True, rename="camel", omit_defaults=True):
    """One of the places of a finding. `sentence[start:end]` is the text at fault."""

    section: str
    sentence: str
    start: int
    end: int
    ref_id: str | None = None  # Of the match or reference there.


class Finding(Struct, frozen=True, rename="camel", omit_defaults=True):
    """One cause for an editor to look at. The ids are those of its first place."""

    code: str
    text: str
    ref_id: str | None = None
    target_id: str | None = None
    places: tuple[Occurrence, ...] = ()


class LinkGraph(Struct, frozen=True, rename="camel"):
    style: CiteStyle | None  # None when citations are off, or when there are none.
    matches: tuple[Match, ...]
    targets: tuple[Target, ...]
    references: tuple[Reference, ...]
    findings: tuple[Finding, ...]
    not_checked: tuple[str, ...] = ()
