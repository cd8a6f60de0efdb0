"""The small files of ../shared/faults, each with the links and the findings that its row asks for."""

import pytest

from tests.harness.places import SHARED
from tests.linking.documents import scan

ROWS = {
    "chinese-author-year": ("b1 b2 b2 b3 b4 b3", ""),
    "split-doi": ("b1 b2", "broken_address broken_address"),
    "statute": ("b2 b3 b4 b1", ""),
    "word-citation": ("b1", ""),
    "word-citation-ay": ("b1", ""),
    "cell-control": ("", ""),
    "section-break-number": ("sec2", ""),
    "short-notes": ("b1", ""),
    "full-notes": ("b1", ""),
    "mla": ("b1", ""),
    "alpha-key": ("b1", ""),
    "legal": ("note1", "cross_reference_without_target"),
    "no-year": ("", "ambiguous_citation"),
    "url-line": ("b1 b2", ""),
    "split-entry": ("b1", ""),
    "caption-list": ("tbl1 fig1", ""),
    "appendix-1a": ("tbl1", ""),
    "prose-as-caption": ("fig1 fig1", ""),
    "caption-no-stop": ("tbl1", ""),
    "abnt-semicolon2": ("b1", ""),
    "abnt-fullnames": ("b1", ""),
    "title-year-wrong": ("", "ambiguous_citation"),
    "other-work-section": ("b1", ""),
    "formula": ("", ""),
    "word-count": ("", ""),
    "russian-heading": ("b1 b2", ""),
    "range-de": ("fig1 fig3", ""),
    "order": ("b3 b1 b2 fig2 fig1", "citation_out_of_order figure_out_of_order"),
    "unsorted-apa": ("b1 b2 b3", "references_unsorted inconsistent_et_al reference_without_source"),
    "placeholder": ("b1", "leftover leftover leftover leftover"),
    "first-author-typo": ("", "ambiguous_citation"),
    "no-list": ("", "no_bibliography citation_without_reference"),
}
pytestmark = pytest.mark.skipif(not (SHARED / "faults").is_dir(), reason="../shared/faults is absent")


def graph_of(name):
    return scan((SHARED / "faults" / f"{name}.docx").read_bytes()).graph


@pytest.mark.parametrize("name", ROWS)
def test_a_row_gives_its_links_and_findings(name):
    graph = graph_of(name)
    linked = " ".join(match.target_id for match in graph.matches if match.status == "ready")
    assert (linked, " ".join(finding.code for finding in graph.findings)) == ROWS[name]


def test_the_long_list_is_linked_whole():
    graph = graph_of("long-list")
    assert ([match.status for match in graph.matches], graph.findings) == (["ready"] * 121, ())
