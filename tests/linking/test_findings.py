import io

import docx as python_docx

from attestary.commands.linking.manuscripts import link_manuscript
from attestary.domain.linking.decisions import Decision
from attestary.domain.linking.graph import Finding
from tests.linking.documents import W, docx, link, numbered_references, part, scan, text_box, texts, unzipped

UNTIDY = docx(
    "Known [1-3] and [9], as in Fig. 1 and Table 4.",
    "Figure 1. Seen",
    "Figure 2. Forgotten",
    *numbered_references(4),
    "5. Author1 A. Study 1. J Tests. 2001;1:1-9.",
)


def comments(data: bytes) -> list[str]:
    return [comment.text for comment in python_docx.Document(io.BytesIO(data)).comments]


def test_loose_ends_are_reported_and_the_inside_of_a_range_is_not_one() -> None:
    assert [(finding.code, finding.target_id or finding.ref_id) for finding in scan(UNTIDY).graph.findings] == [
        ("citation_without_reference", "m3"),
        ("cross_reference_without_target", "m5"),
        ("reference_never_cited", "b4"),
        ("reference_never_cited", "b5"),
        ("duplicate_reference", "b5"),
        ("figure_never_mentioned", "fig2"),
    ]


def test_a_missing_bibliography_is_named() -> None:
    assert scan(docx("Known [1].")).graph.findings[0].code == "no_bibliography"


def test_the_same_doi_makes_a_duplicate_and_another_doi_does_not() -> None:
    entries = [f"Roy S. 2020. A long report on the tides. Part {n}. doi:10.5555/{doi}" for n, doi in enumerate("abA")]
    findings = scan(docx("# References", *entries), refs=False).graph.findings
    assert [(finding.code, finding.ref_id) for finding in findings] == [("duplicate_reference", "b3")]


def test_findings_become_comments_only_on_request() -> None:
    assert "word/comments.xml" not in unzipped(link(UNTIDY))
    commented = link(UNTIDY, comments=True)
    assert comments(commented) == [finding.text for finding in scan(UNTIDY).graph.findings]
    assert texts(commented) == texts(UNTIDY)


def test_a_comment_encloses_the_words_that_it_is_about() -> None:
    start = next(part(link(UNTIDY, comments=True)).iter(f"{W}commentRangeStart"))
    assert start.getnext().findtext(f"{W}t") == "9"
    assert start.getnext().getnext().tag == f"{W}commentRangeEnd"


def test_a_second_run_repeats_no_comment() -> None:
    commented = link(UNTIDY, comments=True)
    assert link(commented, comments=True) == commented


def test_the_authors_own_comments_stay() -> None:
    own = '<w:comment w:id="1" w:author="Reviser"><w:p><w:r><w:t>Mine</w:t></w:r></w:p></w:comment>'
    commented = link(docx("Figure 1. Forgotten", comments=own), comments=True)
    assert comments(commented) == ["Mine", "Figure 1 is never mentioned in the text."]
    assert len({comment.get(f"{W}id") for comment in part(commented, "word/comments.xml")}) == 2


def test_a_comment_on_a_text_box_is_anchored_outside_it() -> None:
    commented = link(docx(f"<w:p><w:r>{text_box('Figure 1. Boxed')}</w:r></w:p>"), comments=True)
    (reference,) = part(commented).iter(f"{W}commentReference")
    assert not list(reference.iterancestors(f"{W}txbxContent"))


def test_further_findings_are_commented_and_settled_ones_are_not() -> None:
    scanned = scan(docx("Known [9].", *numbered_references(1)), comments=True)
    linked = link_manuscript(
        scanned, [Decision("m1", "retargeted", "b1")], findings=[Finding("retracted", "Retracted.", "b1")]
    )
    assert comments(linked.docx) == ["Retracted."]
