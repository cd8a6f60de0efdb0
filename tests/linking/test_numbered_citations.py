import pytest

from tests.linking.documents import docx, link, links, marked, numbered_references, plain, scan, table, unmarked

REFERENCES = numbered_references()


def assert_linked_as_marked(expected: str, style: str) -> None:
    assert marked(link(docx(unmarked(expected), *REFERENCES), citeStyle=style), 0) == plain(expected)


@pytest.mark.parametrize(
    "expected",
    [
        "Known [«1»], [«2»,«3»] and [«4»; «5»].",
        "Ranges [«1»–«4», «7»-«9»] and [«10»]–[«12»].",
        "With a page [«3», p. 12] or [«4»: 234].",
        "With pages each [«5», pp. 3–5; «6», p. 2], [«5», p. 3, 7], [«4», §2.1] or [«6»(p12),«7»].",
        "Scores lie in [1, 10], are scaled to [1, 5] and fill the [2, 4] range, as shown in [«1», «5»].",
        "Introduced [see, e.g., «2» and «3»] or followed [«5» and references therein].",
        "Starred [«8»•, «9»].",
        "Full-width ［«１»，«２»］ and 【«3»】.",
        "Odd spaces [\u00a0«1»,\u2009«2»].",
        "It accounts for 12% [«3»,«14»] of cases.",
        "A wide host range [«3»,«4»] by the formula [«5»].",
        "As in ref. «4» and refs. «5» and «6».",
        "In the interval [1, 5], for x ∈ [2, 3] and on [0, 1].",
        "Median age 12 [10-15], F[1,12] = 8.4, x[1] and the [110] or [001] face.",
        "Labelled [3H]leucine, benzo[1,2]pyrene, in [2019] at [1.5].",
    ],
)
def test_brackets(expected: str) -> None:
    assert_linked_as_marked(expected, "number")


@pytest.mark.parametrize(
    "expected",
    [
        "Known («1», «2») and shown («3»–«5»).",
        "The overturning (AMOC, «12», «13») as fitted («5», Materials and Methods).",
        "Under warm conditions («3», «8»), by the Penman equation («6»).",
        "We show that (1) cells grow, and (2) they divide («7»).",
        "As reported («1») before, there are three groups: (1) old, and (2) young.",
        "From Eqs. (1) and (2), f(3) follows («4»).",
        "At doses (1, 3, and 6 mg) the spread (SD, 12) fell («2»).",
    ],
)
def test_parentheses(expected: str) -> None:
    assert_linked_as_marked(expected, "number")


@pytest.mark.parametrize(
    "expected",
    [
        "Cells were shown^{«1»,«2»} to divide.^{«3»–«5»} They do",
        "Commas left on the line^{«4»},^{«7»} here.",
        "Storms matter^{see «8»,«9»} and waves too^{«16»(pp3-5),«17»} here.",
        "Since E = mc^{2} and ax^{2} + b = 0 in air^{«2»}.",
        "Typed as signs«¹²» here.",
        "Emissions of CO_{2}^{«12»} rose in 2010^{«5»} to 8.2^{«14»} in the 1990s^{«3»}.",
        "Text that lost its formatting.«3», «4» More follows^{«6»}.",
        "An area of 5 m^{2} or 3 km^{2}, with 10^{6} cells, r^{2} and χ^{2} at 4 s^{−1}.",
        "The isotopes ^{10}B, δ^{18}O and ^{15}N/^{14}N, and the ions Ca^{2+} and PO_{4}^{3}−.",
    ],
)
def test_superscripts(expected: str) -> None:
    assert_linked_as_marked(expected, "superscript")


def test_affiliations_and_table_notes_are_not_citations() -> None:
    data = docx(
        "Ada Okafor^{1,2}, Nils Lindqvist^{3}",
        "^{1}Coastal Institute",
        "# Abstract",
        "Marshes grow^{4}.",
        table(["Height^{1}", "Earlier survey^{5}"]),
        "^{1} In metres.",
        *REFERENCES,
    )
    assert [text for text, _ in links(link(data))] == ["4", "5"]


def test_counts_in_a_table_are_not_citations() -> None:
    data = docx("Known (1, 2).", table(["14 (12)", "Survey (3)"]), *REFERENCES)
    assert [text for text, _ in links(link(data))] == ["1", "2", "3"]


def test_upright_numbers_do_not_cite_where_citations_are_italic() -> None:
    text = " ".join(f"Shown (*{{{number}}})." for number in range(1, 13))
    assert len(links(link(docx(text, "The larger group (15) left.", *REFERENCES)))) == 12


@pytest.mark.parametrize(
    ("text", "style", "linked"),
    [
        ("Boron^{10} is known [1], [2], [3] in groups (4).", "number", ["1", "2", "3"]),
        ("Boron is known (1), (2) and used (3), as is carbon^{10}.", "number", ["1", "2", "3"]),
        ("Boron is known^{1,2,3} in groups (4) of cells [9].", "superscript", ["1", "2", "3"]),
        ("Nothing is cited.", None, []),
    ],
)
def test_the_prevailing_style_vetoes_the_others(text: str, style: str | None, linked: list[str]) -> None:
    data = docx(text, *REFERENCES)
    assert scan(data).graph.style == style
    assert [text for text, _ in links(link(data))] == linked


def test_each_number_lands_on_its_own_entry() -> None:
    assert links(link(docx("See [12, 2].", *REFERENCES))) == [("12", REFERENCES[12]), ("2", REFERENCES[2])]


def test_one_number_may_hold_several_works() -> None:
    entry = "1. a) A. Okafor, Org. Lett. 2001, 3, 10; b) N. Lindqvist, Chem. Rev. 2005, 9, 20."
    graph = scan(
        docx("See [1b], [1a], [1c] and [2].", "# References", entry, "2. R. Tanaka, Science 2010, 1, 2.")
    ).graph
    assert [(reference.author, reference.year) for reference in graph.references][:2] == [
        ("Okafor", "2001"),
        ("Lindqvist", "2005"),
    ]
    assert [match.target_id for match in graph.matches] == ["b2", "b1", None, "b3"]


def test_each_chapter_cites_its_own_list() -> None:
    data = docx("First [1].", *numbered_references(2), "# Two", "Second [1].", *numbered_references(2))
    assert [match.target_id for match in scan(data).graph.matches] == ["b1", "b3"]


def test_a_number_used_twice_is_not_guessed() -> None:
    (match,) = scan(docx("See [2].", *numbered_references(2), "2. Other B. Another. J Tests. 2002;1:1.")).graph.matches
    assert (match.status, match.candidates) == ("low_confidence", ("b2", "b3"))
