"""What an editor should be told about the works that a bibliography cites."""

from collections.abc import Iterable, Iterator, Sequence

from attestary.domain.linking.graph import Finding, Reference
from attestary.domain.linking.resolution.doi import normal_doi
from attestary.domain.linking.resolution.works import Notice, NoticeKind

_NOTICE_FINDINGS: dict[NoticeKind, tuple[str, str]] = {
    "retraction": ("retracted", "has been retracted"),
    "partial_retraction": ("partly-retracted", "has been retracted in part"),
    "expression_of_concern": ("expression-of-concern", "has had an expression of concern"),
    "correction": ("corrected", "has been corrected"),
    "reinstatement": ("reinstated", "has been reinstated"),
}


def finding(reference: Reference, code: str, text: str) -> Finding:
    return Finding(code, text, ref_id=reference.ref_id, target_id=reference.ref_id)


def notice_findings(reference: Reference, title: str, notices: Sequence[Notice]) -> Iterator[Finding]:
    subject = f"“{title}”" if title else "This work"
    for kind, (code, predicate) in _NOTICE_FINDINGS.items():
        if sources := [_source(notice) for notice in notices if notice.kind == kind]:
            yield finding(reference, code, f"{subject} {predicate} ({'; '.join(sources)}).")


def duplicate_findings(cited: Iterable[tuple[Reference, str]]) -> Iterator[Finding]:
    """`cited` pairs each entry with a DOI that it resolved to."""
    first_entries: dict[str, Reference] = {}
    for reference, doi in cited:
        if (first := first_entries.setdefault(doi, reference)) is not reference:
            yield finding(reference, "same-work", f"This entry and entry {first.index} are one work, {doi}.")


def _source(notice: Notice) -> str:
    doi = normal_doi(notice.doi)
    return ", ".join(filter(None, (doi and f"https://doi.org/{doi}", notice.date))) or "marked by its publisher"
