import pytest

from tests.linking.documents import docx, link, marked, scan, unmarked

ENTRIES = {
    "smith": "Smith, J. (2020). Tides. Coasts, 1, 1-9.",
    "smith18": "Smith, J. (2018). Waves. Coasts, 1, 1-9.",
    "pair": "Smith, J., & Jones, B. (2020). Dunes. Coasts, 2, 1-9.",
    "trio": "Smith, J., Brown, C., & Jones, B. (2020). Reefs. Coasts, 3, 1-9.",
    "jones": "Jones, B. (2020). Sand. Coasts, 4, 1-9.",
    "a": "Lee K, Park S, Kim H (2019a) Mud. Coasts 5:1-9",
    "b": "Lee K, Park S, Kim H (2019b) Silt. Coasts 6:1-9",
    "berg": "van der Berg J, Müller G. 2015. Clay. Coasts 7:1-9.",
    "cruz": "Cruz, M. de la (2011). Salt. Coasts, 8, 1-9.",
    "muller": "Müller, Greta. 2012. Shingle. Berlin: Strand.",
    "ditto": "———. 2014. Pebbles. Berlin: Strand.",
    "ders": "ders. (2016): Kies. Berlin: Strand.",
    "who": "World Health Organization. (2021). Bathing water. Geneva.",
    "fao": "FAO (Food and Agriculture Organization) (2017) Fisheries. Rome.",
    "team": "R Core Team (2022). R: A language. Vienna.",
    "undated": "Okafor, A. (n.d.). Marsh notes. https://example.org/notes",
    "visited": "Hall B. Tide tables. https://example.org/tables. Accessed May 4, 2023.",
    "noaa": "National Oceanic and Atmospheric Administration. (2009). Charts.",
    "untitled": "The state of the coast. (2016, May 4). Coastal Times, p. 3.",
    "press": "Tanaka, R. (in press). Kelp. Coasts.",
    "wang-l": "Wang, L. (2010). Deltas. Coasts, 9, 1-9.",
    "wang-y": "Wang, Y. (2010). Lagoons. Coasts, 10, 1-9.",
    "may": "May, R. (2001). Stability. Coasts, 11, 1-9.",
    "late": "O’Brien-Díaz P. The floods of 1953 revisited. Coasts. 2003;12:1990-1999.",
    "first": "Novak P, Ito K, Roy S. 2005. Cliffs. Coasts 13:1-9.",
    "second": "Novak P, Roy S, Ito K. 2005. Caves. Coasts 14:1-9.",
}
NAMES = {f"b{number}": name for number, name in enumerate(ENTRIES, 1)}
REFERENCES = ["# References", *ENTRIES.values()]


@pytest.mark.parametrize(
    ("expected", "works"),
    [
        ("Known («Smith, 2020»; «Jones, 2020»).", "smith jones"),
        ("(«Smith & Jones, 2020»; «Smith et al., 2020»; «Smith, Brown, and Jones 2020»)", "pair trio trio"),
        ("However, «Smith (2020)» and «Smith and Jones (2020)» differ.", "smith pair"),
        ("«Smith’s (2018)» idea, which «Smith and colleagues (2020)» tested.", "smith18 trio"),
        ("(«Smith, 2018», «2020») or «Smith (2018», «2020»)", "smith18 smith smith18 smith"),
        ("(«Lee et al. 2019a», «b»; «Lee et al., 2019b»)", "a b b"),
        ("(see «Smith 2018», p. 12, «2020»: 4–5, «Jones 2020»)", "smith18 smith jones"),
        ("(«van der Berg and Müller 2015»; «Van der Berg & Mueller, 2015»; «de la Cruz, 2011»)", "berg berg cruz"),
        ("(«Muller 2012»; «Mu\u0308ller 2014»; «Müller 2016»)", "muller ditto ders"),
        ("(«World Health Organization [WHO], 2021»; «WHO, 2021»)", "who who"),
        ("(«FAO 2017»; «Food and Agriculture Organization, 2017»; «R Core Team 2022»)", "fao fao team"),
        ("(«Okafor, n.d.»; «Tanaka, in press»)", "undated press"),
        ("(«Hall, n.d.»; «Hall 2023»; «NOAA, 2009»)", "visited visited noaa"),
        ("(“«The State of the Coast,” 2016»; «SMITH; JONES, 2020»)", "untitled pair"),
        ("(«Lee et al. 2019b», «a»; «Lee et al. 2019 b»; «Müller [1901] 2012)»", "b a b muller"),
        ("(Y. «Wang, 2010»; L. «Wang, 2010»)", "wang-y wang-l"),
        ("(«O'Brien‐Diaz, 2003»)", "late"),
        ("(«Novak, Roy, et al., 2005»)", "second"),
        ("（«Smith，2020»；«Jones,\u00a02020»）", "smith jones"),
        ("As described in«Smith (2018)», with the scale (ABC—«Jones 2020»).", "smith18 jones"),
        ("Sampled in May 2001, in 2020 and from 2018 to 2020 (June 2019; n = 2020), after «May (2001)».", "may"),
    ],
)
def test_citations_reach_their_entries(expected: str, works: str) -> None:
    data = docx(unmarked(expected), *REFERENCES)
    assert marked(link(data)) == expected
    assert " ".join(NAMES.get(match.target_id or "", "?") for match in scan(data).graph.matches) == works


@pytest.mark.parametrize(
    ("citation", "status", "candidates"),
    [
        ("(Wang, 2010)", "low_confidence", "wang-l wang-y"),
        ("(Lee et al., 2019)", "low_confidence", "a b"),
        ("(Novak et al., 2005)", "low_confidence", "first second"),
        ("(Smyth, 2018)", "low_confidence", "smith18"),
        ("(Jones, 2021)", "low_confidence", "jones"),
        ("(Jones & Garcia, 2020)", "low_confidence", "jones"),
        ("(Garcia & Jones, 2020)", "low_confidence", "jones"),
        ("(Jones, 1990)", "unmatched", "jones"),
        ("(Lee et al., 2019c)", "unmatched", "a b"),
        ("(Garcia, 1999)", "unmatched", ""),
        ("(Department of Health, 1999)", "unmatched", ""),
        ("Garcia et al. (1999)", "unmatched", ""),
    ],
)
def test_doubt_is_shown_and_not_linked(citation: str, status: str, candidates: str) -> None:
    data = docx(f"Known {citation}.", *REFERENCES)
    (match,) = scan(data).graph.matches
    assert (match.status, " ".join(NAMES[each] for each in match.candidates)) == (status, candidates)
    assert match.reason
    assert link(data) == data


def test_letters_that_the_bibliography_lacks_follow_its_order_and_are_reported() -> None:
    graph = scan(
        docx(
            "(Roy, 2020b; Roy, 2020a)", "# References", "Roy S. 2020. One. Coasts 1:1.", "Roy S. 2020. Two. Coasts 2:1."
        )
    ).graph
    assert [(match.target_id, match.confidence) for match in graph.matches] == [("b2", 0.7), ("b1", 0.7)]
    assert [finding.code for finding in graph.findings] == ["reference_incomplete"] * 2


@pytest.mark.parametrize("layout", [str.splitlines, lambda works: [works]])
def test_authors_may_have_a_line_of_their_own_above_their_works(layout) -> None:
    works = "Roy, Sam A.\n2018 Early things. Coast Press, Hull.\n2020 Later things. Coast Press, Hull."
    graph = scan(docx("(Roy 2020, 2018)", "# References Cited", *layout(works))).graph
    assert ([match.target_id for match in graph.matches], graph.findings) == (["b2", "b1"], ())


def test_an_entry_that_was_broken_by_hand_is_one_entry() -> None:
    data = docx("(Roy, 2020)", "# References", "Roy, S. (2020). Tides at the", "end of the world. Coasts, 1, 1-9.")
    assert scan(data).graph.findings == ()


def test_a_reference_with_too_few_authors_is_linked_and_reported() -> None:
    graph = scan(docx("(Roy et al., 2020)", "# References", "Roy S. 2020. One.")).graph
    assert (graph.matches[0].status, graph.findings[0].code) == ("ready", "reference_incomplete")


def test_a_sentence_that_ends_in_a_citation_ends_there_and_a_long_one_is_cut_between_words() -> None:
    text = f"{'Seawater ' * 40}rises (Smith, 2020). It falls (Smith, 2020)."
    long, short = scan(docx(text, *REFERENCES)).graph.matches
    assert (long.sentence[:18], long.sentence[-7:], short.sentence) == ("Seawater Seawater ", " 2020).", text[-23:])


def test_a_match_carries_its_sentence() -> None:
    (match,) = scan(docx("Tides rise. They fall (Smith, 2020) at night. Then day.", *REFERENCES)).graph.matches
    assert match.sentence == "They fall (Smith, 2020) at night."
    assert match.sentence[match.start : match.end] == match.source_text == "Smith, 2020"
