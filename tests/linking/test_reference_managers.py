"""The data that reference managers keep behind their citations."""

import json
from base64 import b64encode

import pytest

from tests.linking.documents import OFFICE, codes, docx, field, link, links, paragraph, run, scan, unzipped, zipped

TIDES, SILT = "Tides of the northern coast", "Silt in shallow estuaries"
BY_NAME = ["# References", f"Roy, S. (2020). {SILT}. Coasts, 1, 1-9.", f"Roy, S. (2020). {TIDES}. Coasts, 2, 10-19."]
BY_NUMBER = ["# References", f"1. Ito K. {SILT}. Coasts. 2019;1:1-9.", f"2. Roy S. {TIDES}. Coasts. 2020;2:1-9."]
CSL = json.dumps(
    {
        "citationItems": [
            {"itemData": {"title": TIDES, "author": [{"family": "Roy"}], "issued": {"date-parts": [[2020]]}}}
        ]
    }
)
ENDNOTE = (
    "<EndNote><Cite><Author>Roy</Author><Year>2020</Year>"
    f"<record><titles><title>{TIDES}</title></titles></record></Cite></EndNote>"
)
CITAVI = json.dumps({"Entries": [{"Reference": {"Title": TIDES, "Year": "2020", "Authors": [{"LastName": "Roy"}]}}]})
SOURCES = (
    f'<Sources xmlns="{OFFICE}/bibliography"><Source><Tag>Roy20</Tag><Title>{TIDES}</Title>'
    "<Year>2020</Year><Author><Last>Roy</Last></Author></Source></Sources>"
)


def encoded(text):
    return b64encode(text.encode()).decode()


def control(about, content):
    return f"<w:sdt><w:sdtPr>{about}</w:sdtPr><w:sdtContent>{content}</w:sdtContent></w:sdt>"


MANAGERS = {
    "Zotero": lambda text: field(f" ADDIN ZOTERO_ITEM CSL_CITATION {CSL} ", text),
    "Mendeley Desktop": lambda text: field(f"ADDIN CSL_CITATION {CSL}", text),
    "Mendeley Cite": lambda text: control(f'<w:tag w:val="MENDELEY_CITATION_v3_{encoded(CSL)}"/>', run(text)),
    "EndNote": lambda text: field(f" ADDIN EN.CITE {ENDNOTE}", text),
    "EndNote, long": lambda text: field(" ADDIN EN.CITE ", text).replace(
        '"begin"/>', f'"begin"><w:fldData>{encoded(ENDNOTE + chr(0))}</w:fldData></w:fldChar>'
    ),
    "Citavi": lambda text: field(f"ADDIN CitaviPlaceholder{{{encoded(CITAVI)}}}", text),
    "Word": lambda text: control("<w:citation/>", field(" CITATION Roy20 \\l 1033 ", text)),
}


def manuscript(citation, entries):
    parts = unzipped(docx(paragraph("Known ", citation, "."), *entries))
    relationship = f'<Relationship Id="s" Type="{OFFICE}/relationships/customXml" Target="../customXml/item1.xml"/></'
    parts["word/_rels/document.xml.rels"] = parts["word/_rels/document.xml.rels"].decode().replace("</", relationship)
    return zipped(parts | {"customXml/item1.xml": SOURCES})


@pytest.mark.parametrize("manager", MANAGERS)
def test_a_field_settles_which_of_two_works_is_meant(manager):
    assert links(link(manuscript("(Roy, 2020)", BY_NAME))) == []
    linked = link(manuscript(MANAGERS[manager]("(Roy, 2020)"), BY_NAME))
    assert [target for _, target in links(linked)] == [BY_NAME[2]]
    assert link(linked) == linked


@pytest.mark.parametrize("manager", MANAGERS)
def test_a_number_that_points_at_another_work_than_its_field_is_stale(manager):
    graph = scan(manuscript(MANAGERS[manager]("[1]"), BY_NUMBER)).graph
    assert [(match.status, match.candidates) for match in graph.matches] == [("low_confidence", ("b2", "b1"))]
    assert [(finding.code, finding.text) for finding in graph.findings] == [
        ("stale_citation", "“1”: Its field cites Roy 2020, which is another entry.")
    ]


def test_an_entry_that_prints_no_title_is_not_taken_for_another_work():
    entries = ["# References", "1. S. Roy, Coasts 2, 10 (2020)."]
    assert codes(manuscript(MANAGERS["Zotero"]("[1]"), entries)) == []


def test_a_field_links_where_its_words_are_not_understood():
    assert links(link(manuscript(MANAGERS["Zotero"]("(that paper)"), BY_NAME))) == [("that paper", BY_NAME[2])]


@pytest.mark.parametrize(
    "data", ["{", "{}", '{"citationItems": [7]}', '{"citationItems": [{"itemData": {"issued": 3}}]}']
)
def test_a_field_with_unreadable_data_is_matched_by_its_words(data):
    assert links(link(manuscript(field(f"ADDIN CSL_CITATION {data}", "[2]"), BY_NUMBER))) == [("2", BY_NUMBER[2])]


def test_two_citations_in_one_of_words_own_fields_are_checked_and_said_to_be_unlinked():
    data = manuscript(control("<w:citation/>", field("CITATION a \\m b", "[1, 2]")), BY_NUMBER)
    graph = scan(data).graph
    assert (link(data), graph.findings) == (data, ())
    assert any(line.startswith("Checked but not linked") for line in graph.not_checked)
