import pytest

from tests.linking.documents import codes, docx, numbered_references, scan, table


def only_finding(*blocks):
    (finding,) = scan(docx(*blocks)).graph.findings
    return finding.code, finding.text, [place.sentence[place.start : place.end] for place in finding.places]


def entry(authors, rest="(2020). Tides. Coasts, 1, 1-9."):
    return f"{authors} {rest}"


def test_citations_first_mentioned_out_of_order():
    assert only_finding("One [1], four [4], then [2, 3] and [4].", *numbered_references(4)) == (
        "citation_out_of_order",
        "First mentioned out of order: reference 4 before reference 2.",
        ["4"],
    )


@pytest.mark.parametrize(
    "blocks",
    [["One [2, 1], then [3-4] and [1]."], ["One [1], then [3].", table(["Cell [2]"]), "Last [4]."]],
)
def test_one_bracket_is_one_moment_and_a_table_may_stand_anywhere(blocks):
    assert codes(docx(*blocks, *numbered_references(4))) == []


def test_a_list_numbered_by_the_alphabet_is_cited_in_any_order():
    entries = [
        f"{n}. {name} A. Tides {n}. Coasts. 2001;1:1-9."
        for n, name in enumerate(["Abel", "Ito", "Lund", "Roy", "Vik"], 1)
    ]
    assert codes(docx("So [5], [3], [1], [4] and [2].", "# References", *entries)) == []


@pytest.mark.parametrize("label", ["Figure", "Table"])
def test_figures_and_tables_first_mentioned_out_of_order(label):
    code, text, _ = only_finding(f"See {label} 2, then {label} 1.", f"{label} 1. Map", f"{label} 2. Plot")
    assert (code, text) == (
        f"{label.lower()}_out_of_order",
        f"First mentioned out of order: {label} 2 before {label} 1.",
    )


def test_an_unsorted_list_names_the_fewest_entries_that_must_move():
    names = ["Abel", "Vik", "Ito", "Lund", "Roy"]
    cited = "; ".join(f"{name}, 2020" for name in names)
    code, text, _ = only_finding(f"So ({cited}).", "# References", *(entry(f"{name}, A.") for name in names))
    assert (code, text) == ("references_unsorted", "The list is not in alphabetical order. Out of place: Vik 2020.")


def test_any_alphabet_that_a_guide_allows_is_sorted():
    authors = [
        "Abel, A.",
        "van der Berg, J.",
        "De Wit, A.",
        "Dean, B.",
        "R Core Team.",
        "Roy, S.",
        "Zorn, A.",
        "Öberg, L.",
    ]
    assert "references_unsorted" not in codes(docx("So (Abel, 2020).", "# References", *map(entry, authors)))


@pytest.mark.parametrize(
    ("rest", "code"),
    [
        ("(2020). Tidal creeks.", "reference_without_source"),
        ("Tidal creeks. Coasts, 1, 1-9.", "reference_without_year"),
    ],
)
def test_an_entry_that_lacks_a_part(rest, code):
    assert only_finding("So [1].", "# References", entry("1. Roy, S.", rest))[0] == code


@pytest.mark.parametrize(
    ("cited", "authors", "cause"),
    [
        ("Roy, Ito, Vik and Wu", "Roy, S., Ito, K., Vik, A., & Wu, L.", "Every author is named"),
        ("Roy et al.", "Roy, S., & Ito, K.", "“et al.” stands for only one"),
        ("Roy", "Roy, S., Ito, K., & Wu, L.", "Co-authors are left out"),
    ],
)
def test_inconsistent_et_al(cited, authors, cause):
    code, text, places = only_finding(f"So ({cited}, 2020).", "# References", entry(authors))
    assert (code, text.startswith(cause), places) == ("inconsistent_et_al", True, [f"{cited}, 2020"])


def test_naming_every_author_the_first_time_is_a_style():
    names = ["Abel", "Lund", "Roy"]
    text = " ".join(f"So ({name}, Ito, Vik, & Wu, 2020) and ({name} et al., 2020)." for name in names)
    entries = [entry(f"{name}, A., Ito, K., Vik, A., & Wu, L.") for name in names]
    assert codes(docx(text, "# References", *entries)) == []


@pytest.mark.parametrize(
    "leftover",
    [
        "Error! Reference source not found",
        "Fehler! Textmarke nicht definiert",
        "{Ito, 2019 #7}",
        "[@ito19]",
        "[REF]",
        "(add citation)",
    ],
)
def test_a_leftover_is_one_finding_with_all_its_places(leftover):
    code, _, places = only_finding(f"It rose {leftover}. It fell {leftover}.")
    assert (code, places) == ("leftover", [leftover] * 2)


def test_an_abbreviation_is_no_leftover():
    assert codes(docx("The Research Excellence Framework (REF) ranks them, and so does the next REF.")) == []
