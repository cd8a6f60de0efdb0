import pytest

from attestary.domain.cases.citations import citations_in
from attestary.domain.cases.draft import Section
from attestary.domain.cases.evidence import Document, Group
from attestary.domain.cases.exhibits import Exhibits
from attestary.domain.cases.numbering import Numbering

READINGS = {
    "Exhibit 4": [("4", [])],
    "(Ex 4b)": [("4B", [])],
    "EXHIBIT NO. 12, p. 3": [("12", [3])],
    "Exh. 2, pp. 112-14": [("2", [112, 113, 114])],
    "Exhibits 4 at 2, 5 at 1": [("4", [2]), ("5", [1])],
    "Exhibits 4 at 2 and 5": [("4", [2]), ("5", [])],
    "Exs. 1–3; and 7": [("1", []), ("2", []), ("3", []), ("7", [])],
    "Exhibits 4A-4C": [("4A", []), ("4B", []), ("4C", [])],
    "(Ex. 4 at 2, 7)": [("4", [2, 7])],
    "Exhibit 4 at 2; 5 at 1": [("4", [2]), ("5", [1])],
    "Exhibit 4 at 2, 30 people wrote": [("4", [2])],
    "Exhibit 3, 2024": [("3", [])],
    "Exhibit 3 at 95% and Exhibit 4 at 10 a.m. and Exhibit 5 at 2,000 sites": [("3", []), ("4", []), ("5", [])],
    "Exhibit 2 to this petition": [("2", [])],
    "Exhibit 2 to the Director": [("2", [])],
    "Exhibit 2 to the prior petition": [],
    "Exhibits 2 and 3 of her 2019 O-1 petition": [],
    "Exhibit 2 to the dean's declaration": [],
    "her ex 4 years ago; an exhibition 2 years on; Apex 4": [],
}


@pytest.mark.parametrize("text", READINGS)
def test_a_citation_is_read_with_its_pages(text):
    references = [reference for citation in citations_in(text) for reference in citation.references]
    assert [(label, one.pages) for one in references for label in one.labels] == READINGS[text]


def exhibits(*ids):
    documents = [
        Document(id=one, position=place, title=one, group_id="g", date="", status="final")
        for place, one in enumerate(ids)
    ]
    return Exhibits([Group(id="g", name="Group")], documents, Numbering())


def shown(title, body, **fields):
    """Written when the exhibits were a to e, and shown once another has gone in front of them."""
    cited = exhibits(*"abcde").meant_by(title, body)
    section = Section(id="s", title=title, body=body, **{"cited": cited, "reads_pin_cites": True} | fields)
    return exhibits(*"zabcde").cited_in(section)


def test_renumbering_reaches_headings_and_lists_and_leaves_pages_and_other_papers_alone():
    today = shown(
        "Awards (Exhibit 1)", "See Ex 4; Exhibits 4 at 2, 5 at 1; Exs. 1-2. Cf. Exhibit 2 to the prior petition."
    )
    assert today.title == "Awards (Exhibit 2)"
    assert today.body == "See Ex 5; Exhibits 5 at 2, 6 at 1; Exs. 2, 3. Cf. Exhibit 2 to the prior petition."
    assert (today.unknown, today.unclear) == ([], [])


@pytest.mark.parametrize("body", ["See Exhibits 1 at 2, 3 and 4 at 1.", "See Exhibit 1 and 2."])
def test_what_can_be_read_in_two_ways_is_flagged(body):
    assert len(shown("", body).unclear) == 1


def test_a_section_of_the_first_release_reads_as_it_did_and_what_that_misses_is_flagged():
    body = "Ex 4; Exhibits 4 at 2, 5 at 1; Exhibit 2 to the prior petition; Exhibit 1."
    today = shown("Exhibit 3", body, reads_pin_cites=False, cited={"4": "d", "2": "b", "1": "a"})
    assert (today.title, today.body) == (
        "Exhibit 3",
        "Ex 4; Exhibits 5 at 2, 5 at 1; Exhibit 3 to the prior petition; Exhibit 2.",
    )
    assert set(today.unclear) == {"Exhibit 3", "Ex 4", "Exhibits 5", "Exhibits 5 at 2, 5 at 1"}
