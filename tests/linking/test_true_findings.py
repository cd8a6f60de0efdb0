"""What looks like a fault and is none, and bounds that must not lose input."""

import pytest

from tests.linking.documents import codes, docx, link, links, numbered_references, paragraph, scan, table

ROY = "Roy, S. (2020). Tides. Coasts, 1, 1-9."
PICTURE = "<w:p><w:r><w:drawing/></w:r></w:p>"


@pytest.mark.parametrize(
    "lines",
    [
        [ROY, "Retrieved from:", "https://example.org/a"],
        [ROY, "Vienna, Austria: Coast Foundation. https://example.org/a"],
        [ROY, "Available at: https://example.org/a (Accessed 3 May 2021)."],
        [
            "Roy, S. (2020) Tides. Journal of Coastal",
            "Science and Policy [Online], 8 (2), p. 9. <https://example.org/a>.",
        ],
    ],
)
def test_further_lines_belong_to_their_entry(lines):
    data = docx(
        "As (Roy, 2020; Vik, 2018).", "# References", *lines, "Vik, A. (2018). Mud. Coasts, 2, 1-9.", "Retrieved from:"
    )
    assert (len(scan(data).graph.references), codes(data)) == (2, [])
    assert links(link(data, doi=True))[-1] == ("https://example.org/a", "https://example.org/a")


@pytest.mark.parametrize(
    "lines",
    [
        ["Roy, S. (2020). Tides and their", "toll on ports in the 2019 floods. Coasts, 1, 1-9."],
        ["Roy, S. (2020). Tides.", "Coastal Studies, 12, 1-9. https://doi.org/10.5555/coast.2019.1"],
        ["Roy, S., & Ito", ", K. (2020). Tides. Coasts, 1, 1-9."],
        ["Roy, S. (2020). Tides. https://example.org/tides/19-", "9-20_tables/", "[gesehen am 12.01.2024]"],
        ["Roy, S. (2020). Tides. Coast Foundation, accessed 15", "November 2022,", "https://example.org/a"],
    ],
)
def test_a_list_that_was_wrapped_by_hand_has_no_more_entries_for_it(lines):
    cited = "Roy & Ito" if "Ito" in lines[0] else "Roy"
    others = ["Vik, A. (2018). Mud and", "sand. Coasts, 2, 1-9", "zentralamt (2017). Ports. Kiel: Coast Press."]
    data = docx(f"As ({cited}, 2020; Vik, 2018; Zentralamt, 2017).", "# References", *lines, *others)
    assert (len(scan(data).graph.references), codes(data)) == (3, [])


def test_a_declaration_after_a_styled_list_is_no_part_of_it():
    names = ["Berg", "Cole", "Ito", "Roy", "Vik"]
    entries = [paragraph(f"{name}, A. (2020). {name} Bay. Coasts, 1, 1-9.", style="Bibliography") for name in names]
    after = ["Note: sign this by May 2024.", "1. I know that the college keeps this copy.", "2. I wrote it myself."]
    assert codes(docx(f"As ({', 2020; '.join(names)}, 2020).", "# References", *entries, *after)) == []


def test_prose_between_two_references_is_not_a_third():
    prose = "The lagoon was surveyed in 1999, and it is richer than the sea around it. " * 8
    graph = scan(docx(ROY, prose, "Vik, A. (2018). Mud. Coasts, 2, 1-9.")).graph
    assert not any("lagoon" in reference.ref_text for reference in graph.references)


def test_a_work_with_no_author_is_cited_by_a_title_that_has_digits():
    entries = ["“About Buoy 41.” Coast Foundation, 2020, example.org/a.", "Roy, Sam. Tides. Coast Press, 2019."]
    assert codes(docx("It drifted (Roy 44; “About Buoy 41”).", "# Works Cited", *entries)) == []


@pytest.mark.parametrize("left", ["[fig:tides]", r"\ref{tides}"])
def test_a_label_that_was_never_turned_into_a_number_is_a_leftover(left):
    assert codes(docx(f"Figure {left} shows it.")) == ["leftover"]


def test_an_entry_in_the_wrong_style_does_not_end_the_list():
    entries = [paragraph("Ito, K. (2019). Silt on the move. Coasts, 3, 1-9.", style="Cap"), ROY]
    assert codes(docx("As (Ito, 2019; Roy, 2020).", "# References", *entries)) == []


@pytest.mark.parametrize(
    ("entry", "year"),
    [
        ("Ferris, Ada. The Salt Wars, 1701-1760 (Hull: Coast Press, 1988).", "1988"),
        ("FERRIS, Ada. Sal. Editora Sul. 1988. Disponível em: <https://example.org> Acesso em: 2 mai. 1701.", "1988"),
        ("Ferris A: Salt and its trade. Phil Trans 1988, 365(1701):1-9.", "1988"),
    ],
)
def test_a_year_in_a_title_a_visit_or_an_issue_is_not_the_works(entry, year):
    graph = scan(docx("It was so (Ferris 1701).", "# References", entry)).graph
    assert graph.references[0].year == year
    assert [match.status for match in graph.matches] == ["low_confidence"]


def test_a_slip_in_the_first_of_several_names_leaves_a_suggestion():
    entry = "Ferris, A., Ito, K., & Roy, S. (2020). Salt. Coasts, 1, 1-9."
    (match,) = scan(docx("Feris, Ito & Roy (2020) found it.", "# References", entry)).graph.matches
    assert (match.source_text, match.status, match.target_id) == ("Feris, Ito & Roy (2020)", "low_confidence", "b1")


@pytest.mark.parametrize(
    ("blocks", "landing"),
    [
        (["Table 2. Listed sites.", "Other text.", "Table 2. Sites.", table(["x"])], "Table 2. Sites."),
        (["Table 2. Sites.", table(["x"]), "# Appendix", "Table 2a. Plots.", table(["x"])], "Table 2. Sites."),
        (["Table 2a. Sites.", table(["x"]), "Table 2b. Plots.", table(["x"])], "Table 2a. Sites."),
        (["Table 2 (1990-2000)", table(["x"])], "Table 2 (1990-2000)"),
        (["Table 2. Sites.", "More.", "Table 2 (a)-(c) list them."], "Table 2. Sites."),
        (["Table 2. Sites.", "# Two", "Table 2. Sites.  "], "Table 2. Sites.  "),
    ],
)
def test_what_only_looks_like_a_second_caption_is_no_target(blocks, landing):
    data = docx("They differ (table 2).", *blocks)
    assert ({target for _, target in links(link(data))}, codes(data)) == ({landing}, [])


def test_two_figures_with_one_number_are_one_finding_and_chapters_may_each_count_from_one():
    first, second = [PICTURE, "Figure 1. Map"], [PICTURE, "Figure 1. Plot"]
    (finding,) = scan(docx("See Fig. 1 and Figure 1.", *first, *second)).graph.findings
    assert (finding.code, len(finding.places)) == ("ambiguous_cross_reference", 2)
    by_chapter = docx("# One", "See Fig. 1.", *first, "# Two", "See Fig. 1.", *second)
    assert links(link(by_chapter)) == [("1", "Figure 1. Map"), ("1", "Figure 1. Plot")]


@pytest.mark.parametrize(
    "text",
    [
        "The standard (Roy, 2020) Section 7.2 has it.",
        "See section 230 of the Act (Roy, 2020).",
        "It is the formula 1-(a/b) of Roy (2020).",
        "Words: abstract (190), figures (310), tables (95); Roy (2020).",
        "In this section I follow Roy (2020).",
        "It has fewer SNPs (1599) than Roy (2020) found.",
    ],
)
def test_words_that_point_at_nothing_here_raise_no_alarm(text):
    assert codes(docx(text, "# References", ROY)) == []


def test_an_empty_heading_that_holds_a_section_break_is_not_counted():
    levels = "".join(
        f'<w:lvl w:ilvl="{at}"><w:lvlText w:val="{text}"/></w:lvl>' for at, text in enumerate(["%1", "%1.%2"])
    )
    numbering = f'<w:abstractNum w:abstractNumId="1">{levels}</w:abstractNum>'
    numbering += '<w:num w:numId="1"><w:abstractNumId w:val="1"/></w:num>'
    listed = '<w:numPr><w:ilvl w:val="{}"/><w:numId w:val="1"/></w:numPr>'.format
    headings = [
        paragraph(style="H1", properties=listed(0) + "<w:sectPr/>"),
        paragraph("Terms", style="H1", properties=listed(0)),
        paragraph("Fees", style="H2", properties=listed(1)),
    ]
    assert links(link(docx(*headings, "See Section 1.1.", numbering=numbering))) == [("1.1", "Fees")]


def test_the_parts_of_a_series_and_a_work_in_two_chapters_are_no_duplicates():
    parts = [
        f"Roy, S. (2020{one}). The tides of the northern coast. {one.upper()}. Coasts, 1, {page}-99."
        for one, page in (("a", 1), ("b", 50))
    ]
    assert codes(docx("As (Roy, 2020a, b).", "# References", *parts)) == []
    chapters = docx("One (Roy, 2020).", "# References", ROY, "# Two", "Two (Roy, 2020).", "# References", ROY)
    assert ([match.target_id for match in scan(chapters).graph.matches], codes(chapters)) == (["b1", "b2"], [])


def test_a_work_listed_twice_is_one_finding_and_its_citations_link():
    data = docx("As (Roy, 2020) and (Roy, 2020).", "# References", ROY, ROY)
    assert (len(links(link(data))), codes(data)) == (2, ["duplicate_reference"])


def test_a_style_that_is_not_understood_is_said_once_and_nothing_is_called_uncited():
    graph = scan(docx("Known <<1>> and <<2>>.", *numbered_references(9))).graph
    assert [finding.code for finding in graph.findings] == ["citation_style_not_understood"]
    assert "Citations: none was recognised." in graph.not_checked


def test_one_cause_is_one_finding_with_the_section_and_sentence_of_each_place():
    data = docx(
        "# Tides", "They rise (Roy & Ito, 2020). They fall.", "# Mud", "Roy and Ito (2020) agree. See Figs. 1 and 2."
    )
    no_list, missing, figures = scan(data).graph.findings
    assert (no_list.code, figures.text) == ("no_bibliography", "No figure in the manuscript carries a number.")
    assert [(one.section, one.sentence, one.sentence[one.start : one.end]) for one in missing.places] == [
        ("Tides", "They rise (Roy & Ito, 2020).", "Roy & Ito, 2020"),
        ("Mud", "Roy and Ito (2020) agree.", "Roy and Ito (2020)"),
    ]


@pytest.mark.parametrize(("text", "made"), [(f"[{','.join(map(str, range(1, 301)))}]", 300), ("[1-300]", 2)])
def test_a_list_or_a_range_of_any_length_cites(text, made):
    data = docx(f"Reviewed {text}.", *numbered_references(300))
    assert (len(links(link(data))), codes(data)) == (made, [])


def test_one_wild_number_does_not_silence_its_list():
    graph = scan(docx("Reviewed [1, 2, 3, 4, 5, 6000].", *numbered_references(5))).graph
    assert [match.status for match in graph.matches] == ["ready"] * 5 + ["unmatched"]


def test_an_unknown_work_late_in_a_long_bracket_is_reported():
    assert codes(docx(f"So ({'Roy, 2020; ' * 90}Vik, 2018).", "# References", ROY)) == ["citation_without_reference"]


def test_more_namesakes_than_are_compared_is_a_finding():
    entries = [f"Roy, S. (2020). Tide {number}. Coasts, {number}, 1-9." for number in range(101)]
    assert "limit_reached" in codes(docx("As (Roy, 2020).", "# References", *entries))


def test_a_number_that_looks_like_notation_cites_if_the_order_or_its_author_says_so():
    data = docx(
        "First (1). Then AMR(2) rose.(3) Last (4), by AR(1), as Author4 et al.(4) say.", *numbered_references(4)
    )
    assert [text for text, _ in links(link(data))] == ["1", "2", "3", "4", "4"]


@pytest.mark.parametrize(
    ("printed", "url"),
    [
        ("doi: 10.5555/j.tide.2019.04. 007 PMID: 1", "https://doi.org/10.5555/j.tide.2019.04.007"),
        ("https://doi.org/10.5555/tide- 2019-0007", "https://doi.org/10.5555/tide-2019-0007"),
        ("doi:10.5555/ tide.7.", "https://doi.org/10.5555/tide.7"),
        ("doi:10.5555/tide.00 71234", None),
    ],
)
def test_a_doi_that_a_space_broke_is_linked_whole_or_not_at_all(printed, url):
    data = docx("# References", f"{ROY} {printed}")
    assert [target for _, target in links(link(data, doi=True))] == [url] * bool(url)
    assert codes(data, refs=False) == ["broken_address"]


@pytest.mark.parametrize("after", [". 2019.", " PMID: 12", ". Epub 3 May.", ". 12 May 2020."])
def test_what_follows_a_whole_doi_is_not_joined_to_it(after):
    data = docx("# References", f"{ROY} doi:10.5555/tide.7{after}")
    assert (links(link(data, doi=True))[0][1], codes(data, refs=False)) == ("https://doi.org/10.5555/tide.7", [])


def test_a_remark_above_the_entries_and_entries_styled_as_headings():
    entries = [paragraph(one, style="H2") for one in ("Ito, K. (2019). Silt on the move. Coasts, 3, 1-9.", ROY)]
    assert codes(docx("As (Ito, 2019; Roy, 2020).", "# References", "An asterisk marks a trial", *entries)) == []


def test_a_section_of_prose_called_literature_is_no_list():
    prose = (
        "Earlier studies of the northern coast have used many and varied models to estimate how far the tide reaches "
    )
    data = docx("# Literature", *[f"{prose}in a dry year (Roy, 2020). They differ, p. 3."] * 3, "# References", ROY)
    assert (len(scan(data).graph.references), codes(data)) == (1, [])


def test_a_numbered_list_keeps_entries_that_do_not_read_as_one():
    _, *entries = numbered_references(3)
    report = "WHO. Global report on tides and their effects on coasts."
    assert (
        len(scan(docx("So [1-4].", "# References", *entries, paragraph(f"4. {report}", style="H1"))).graph.references)
        == 4
    )
    assert len(scan(docx("So [1-3].", f"1. {report}", *entries[1:])).graph.references) == 3


def test_a_list_that_is_cut_short_is_one_finding():
    (finding,) = scan(docx("So [1, 2], [3, 4] and [5, 6, 3].", *numbered_references(2))).graph.findings
    assert (finding.text, len(finding.places)) == (
        "The bibliography lacks the references 3, 4, 5, 6. It may be cut short.",
        5,
    )


def test_a_range_of_supplementary_figures_mentions_both_ends():
    assert codes(docx("See Figure S1-S2.", "Figure S1. Map", "Figure S2. Plot")) == []


def test_a_work_cited_by_its_title_is_one_doubtful_match_and_not_two_findings():
    entry = "Coast Studios. 1999. Age of Tides. Hull: Coast Press."
    data = docx("It is a game (Age of Tides, 1999; Roy, 2020).", "# References", entry, ROY)
    assert (scan(data).graph.matches[0].target_id, codes(data)) == ("b1", ["ambiguous_citation"])


def test_figures_that_an_author_never_mentions_are_one_finding():
    (finding,) = scan(docx("See Fig. 1.", *(f"Figure {number}. Map {number}" for number in range(1, 7)))).graph.findings
    assert (finding.text, len(finding.places)) == ("5 of the 6 figures are never mentioned in the text.", 5)


@pytest.mark.parametrize(
    ("text", "entry"),
    [
        ("As (Roy, N.d.).", "Roy, S. (n.d.). Tides. https://example.org/tides"),
        ("Так (Орлова, и др., 2007).", "Орлова Анна и Зотов Пётр Приливы [Книга]. - СПб. : Море, 2007."),
        (
            "As (Roy, Ito, Vik, Lind, Tam, Oke, Moss, et al., 2009).",
            "Roy, S., Ito, K., Vik, A., Lind, B., Tam, C., Oke, D., … Zand, E. (2009). Tides. Coasts, 1, 1-9.",
        ),
    ],
)
def test_a_citation_in_an_unusual_form_reaches_its_entry(text, entry):
    assert [match.status for match in scan(docx(text, "# References", entry)).graph.matches] == ["ready"]


def test_initials_that_are_being_defined_cite_nothing():
    entry = "Office for Coastal Statistics (OCS) (2021). Tides. https://example.org/tides"
    data = docx(
        "Data came from the Office for Coastal Statistics (OCS), as in (Roy, 2020).", "# References", entry, ROY
    )
    assert codes(data) == ["reference_never_cited"]


def test_works_without_years_may_be_parted_by_a_comma():
    entries = [f"{name}, S., Ito, K., & Tam, C. (2019). Mud. Coasts, 2, 1-9." for name in ("Lind", "Vik")]
    data = docx("As (Roy, 2020), and as (Lind et al., Vik et al.).", "# References", entries[0], ROY, entries[1])
    assert codes(data) == ["ambiguous_citation"] * 2


@pytest.mark.parametrize("caption", ["Table 1 (1981-2008)", "Appendices\n\nTable 1 – what was measured, and how"])
def test_a_caption_without_its_table_is_still_a_target(caption):
    assert codes(docx("It fell, as Table 1 shows.", caption)) == []


@pytest.mark.parametrize(
    ("cited", "authors", "first_author"),
    [
        ("Roy and Ito", "Ada B Roy and Kenji Ito", "Roy"),
        ("Roy et al.", "Ada Roy, Kenji Ito, and Liv van Vik", "Roy"),
        ("van den Vik et al.", "Liv van den Vik, Ada Roy, Kenji Ito, et al", "van den Vik"),
        ("García López and Ito", "Ana García López and Kenji Ito", "López"),
        ("Li et al.", "Li Ming, Zhang Wei, and Wang Fang", "Ming"),
        ("Roy", "Ada B. Roy", "Roy"),
    ],
)
def test_given_names_may_come_first(cited, authors, first_author):
    graph = scan(docx(f"As ({cited}, 2020).", "# References", f"{authors}. 2020. Tides. Coasts, 1, 1-9.")).graph
    assert ([match.status for match in graph.matches], graph.findings) == (["ready"], ())
    assert graph.references[0].author == first_author


@pytest.mark.parametrize("text", ["The genes sek and sec4 were found.", "See the supplemental materials (section 5)."])
def test_what_is_no_section_of_the_manuscript_raises_no_alarm(text):
    assert codes(docx(text)) == []


def test_a_year_may_follow_et_al_after_in():
    entry = "Roy, S., Ito, K., & Vik, A. (2020). Tides. Coasts, 1, 1-9."
    assert codes(docx("Roy et al. in 2020 measured tides.", "# References", entry)) == []


def test_works_with_no_authors_make_a_list_without_a_heading():
    entries = [
        f"[{number}] Tides of the north, Coast Office, 201{number} https://example.org/{number}" for number in "12"
    ]
    assert codes(docx("Known [1], and also [2].", *entries)) == []


@pytest.mark.parametrize("names", ["Tam, Ito, & Vik (2007)", "Tam, Ito, and Vik (2007)", "Ito and Vik (2007)"])
def test_a_citation_with_no_entry_is_quoted_from_its_first_author(names):
    [finding] = scan(docx(f"As (Roy, 2020). However, {names} differ.", "# References", ROY)).graph.findings
    assert finding.text.startswith(f"“{names}”")
