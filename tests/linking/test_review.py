"""Decisions and amendments, which is all that happens between a scan and its links."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from attestary.commands.linking.manuscripts import link_manuscript
from attestary.domain.errors import Malformed
from attestary.domain.linking.amendments import Amendment, StyledText
from attestary.domain.linking.decisions import Decision
from tests.linking.documents import (
    REVISION,
    W,
    docx,
    field,
    link,
    links,
    numbered_references,
    paragraph,
    part,
    run,
    scan,
    texts,
)

REFERENCES = numbered_references(3)
PAPER = docx("See [1], [2], [9] and their Fig. 1.", "Figure 1. Map", *REFERENCES)
ENTRY = "Roy S. Tides at night. Coasts. 2020."
URL = "https://doi.org/10.5555/tides"
RESOLVED = {"b1": Amendment("10.5555/tides", "Tides at Night")}
REWORDED = {
    "b1": Amendment(
        "10.5555/tides", "Tides", (StyledText("Roy, S. (2020). Tides. "), StyledText("Coasts", italic=True))
    )
}


def citing(*entry: str) -> bytes:
    return docx("See [1].", "# References", paragraph("1. ", *entry))


def test_without_decisions_only_ready_matches_are_linked() -> None:
    linked = link_manuscript(scan(PAPER))
    assert (linked.link_count, linked.stat_counts, linked.applied_decisions) == (2, {"cite": 2}, 0)
    assert [match.status for match in linked.unmatched] == ["unmatched", "held"]


def test_decisions_skip_retarget_and_approve() -> None:
    decisions = [
        Decision("m1", "skipped"),
        Decision("m2", "retargeted", "b3"),
        Decision("m3", "retargeted", "b1"),
        Decision("m4", "approved"),
    ]
    linked = link_manuscript(scan(PAPER), decisions)
    assert links(linked.docx) == [("2", REFERENCES[3]), ("9", REFERENCES[1]), ("1", "Figure 1. Map")]
    assert (linked.stat_counts, linked.unmatched, linked.applied_decisions) == ({"cite": 2, "fig": 1}, [], 4)


@pytest.mark.parametrize(
    ("decision", "code"),
    [
        (Decision("m99", "approved"), "unknown-ref-id"),
        (Decision("m1", "retargeted", "b99"), "unknown-target-id"),
        (Decision("m1", "retargeted"), "missing-target-id"),
        (Decision("b1", "approved", doi="javascript:alert(1)"), "invalid-doi"),
    ],
)
def test_a_decision_that_cannot_be_carried_out_is_refused(decision: Decision, code: str) -> None:
    with pytest.raises(Malformed) as refusal:
        link_manuscript(scan(PAPER), [decision])
    assert refusal.value.code == code


def test_one_scan_can_be_linked_many_times_and_from_many_threads() -> None:
    scanned = scan(PAPER)
    link_manuscript(scanned, [Decision("m1", "skipped")])
    with ThreadPoolExecutor(4) as pool:
        results = set(pool.map(lambda turn: link_manuscript(scanned).docx if turn % 2 else link(PAPER), range(16)))
    assert results == {link(PAPER)}


def test_a_resolved_doi_is_added_once() -> None:
    linked = link_manuscript(scan(citing(ENTRY), doi=True), amendments=RESOLVED).docx
    assert links(linked) == [("1", f"1. {ENTRY} {URL}"), (URL, URL)]
    assert link_manuscript(scan(linked, doi=True), amendments=RESOLVED).docx == linked


def test_an_added_doi_stays_outside_a_link_that_ends_the_entry() -> None:
    data = citing(ENTRY, field('HYPERLINK "https://example.org"', " Online"))
    entry = list(part(link_manuscript(scan(data, doi=True), amendments=RESOLVED).docx).iter(f"{W}p"))[-1]
    assert [child.tag for child in entry[-3]] == [f"{W}fldChar"]
    assert entry[-1].tag == f"{W}hyperlink"


def test_a_title_link_changes_no_text() -> None:
    linked = link_manuscript(scan(citing(ENTRY), refTitleLink=True), amendments=RESOLVED).docx
    assert links(linked)[1:] == [("Tides at night", URL)]
    assert texts(linked) == texts(citing(ENTRY))


def test_the_reviewers_doi_overrides_the_printed_one() -> None:
    linked = link_manuscript(scan(citing(f"{ENTRY} doi:10.5555/wrong")), [Decision("b1", "approved", doi=URL)])
    assert links(linked.docx)[1:] == [("10.5555/wrong", URL)]


def test_a_rewrite_keeps_the_number_and_the_bookmark() -> None:
    linked = link_manuscript(scan(citing(ENTRY), doi=True, refTitleLink=True), amendments=REWORDED)
    assert links(linked.docx) == [("1", f"1. Roy, S. (2020). Tides. Coasts {URL}"), ("Tides", URL), (URL, URL)]
    assert part(linked.docx).find(f".//{W}i").getparent().getnext().text == "Coasts"
    assert (linked.rewritten, linked.held) == (["b1"], {})


@pytest.mark.parametrize(("status", "text"), [("link_only", f"1. {ENTRY} {URL}"), ("skipped", f"1. {ENTRY}")])
def test_a_decision_on_a_reference_stops_its_rewrite(status: str, text: str) -> None:
    linked = link_manuscript(scan(citing(ENTRY), doi=True), [Decision("b1", status)], REWORDED)
    assert (texts(linked.docx)[-1], linked.rewritten) == (text, [])


@pytest.mark.parametrize(
    ("entry", "obstacle"),
    [
        (field("ADDIN ZOTERO_BIBL {}", ENTRY), "a field"),
        (f'<w:ins w:id="1" {REVISION}>{run(ENTRY)}</w:ins>', "a tracked change"),
        (f"<w:sdt><w:sdtContent>{run(ENTRY)}</w:sdtContent></w:sdt>", "a content control"),
    ],
)
def test_a_rewrite_that_would_destroy_something_is_held(entry: str, obstacle: str) -> None:
    linked = link_manuscript(scan(citing(entry)), amendments=REWORDED)
    assert obstacle in linked.held["b1"]
    assert texts(linked.docx) == texts(citing(entry))
