import pytest

from tests.linking.documents import docx, field, link, links, paragraph, scan, table

ENTRIES = [
    "Okafor A, Roy S. Roots of marsh grass. Coasts. 2019;12:41-58.",
    "Tanaka R. Kelp at night. Coasts. 2020;13:7-19.",
]
NUMBERED = [f"[{number}] {entry}" for number, entry in enumerate(ENTRIES, 1)]


@pytest.mark.parametrize(
    "blocks",
    [
        ["# References", *NUMBERED, "# Appendix", "1. A step taken in 2019."],
        ["7. REFERENCES:", *NUMBERED, "Acknowledgements", "We thank the crew of 2019."],
        ["7.1 References", *NUMBERED, "Author biographies", "Ada was born in 1990."],
        ["References", "Introduction", "It began in 2019.", "References", *NUMBERED],
        ["# References", *(paragraph("[", field("SEQ ref", str(n)), f"] {e}") for n, e in enumerate(ENTRIES, 1))],
        ["Literaturverzeichnis", *NUMBERED],
        ["参考文献", *NUMBERED],
        ["# Ffynonellau", *NUMBERED],
        NUMBERED,
        ["# References", *ENTRIES],
        ["# References", "\n".join(NUMBERED)],
        ["# References", NUMBERED[0], "https://example.org/rest-of-the-entry", NUMBERED[1]],
        ["# References", table(["[1]", ENTRIES[0]], ["[2]", ENTRIES[1]])],
        ["# Bibliography", paragraph("Articles", style="H2"), *NUMBERED],
        ["# Literature", "Work since 2010 has been broad.", "# References", *NUMBERED],
    ],
)
def test_the_list_is_found_however_it_is_laid_out(blocks: list[str]) -> None:
    data = docx("Known [2], and since 2019 also [1].", *blocks)
    assert [reference.ref_text for reference in scan(data).graph.references] == ENTRIES
    assert len(links(link(data))) == 2


def test_numbers_in_brackets_make_a_list_with_no_heading_and_no_dates() -> None:
    assert len(links(link(docx("See [2].", "[1] A. Okafor, Roots of grass.", "[2] R. Tanaka, Kelp at night.")))) == 1


def test_prose_that_opens_with_names_is_not_a_bibliography() -> None:
    data = docx("Smith and Jones (2020) found that tides rise.", "In Wales, the survey of 2019 ended. It was long.")
    assert scan(data).graph.references == ()


@pytest.mark.parametrize(
    ("entry", "author", "year"),
    [
        ("Okafor, A., & Roy, S. (2019a). Roots of marsh grass. Coasts, 12(3), 41–58.", "Okafor", "2019a"),
        ("Okafor A, Roy S, et al. Roots of marsh grass. Coasts. 2019;12:2001-9.", "Okafor", "2019"),
        ("Okafor, A. B. & Roy, S. Roots of marsh grass. Coasts 12, 41–58 (2019).", "Okafor", "2019"),
        ("A. Okafor and S. Roy, “Roots of marsh grass,” Coasts, vol. 12, pp. 41–58, 2019.", "Okafor", "2019"),
        ("Okafor, Ada, and Sam Roy. 2019. “Roots of marsh grass.” Coasts 12: 41–58.", "Okafor", "2019"),
        ("Okafor, A.; Roy, S. Roots of marsh grass. Coasts 2019, 12, 41–58.", "Okafor", "2019"),
        ("van den Berg J-P (2019) Roots of marsh grass. Coasts 12:41", "van den Berg", "2019"),
        ("Coastal Survey Office. Roots of marsh grass. 2019. Accessed 3 May 2024.", "Coastal Survey Office", "2019"),
    ],
)
def test_an_entry_is_read_in_any_common_style(entry: str, author: str, year: str) -> None:
    (reference,) = scan(docx("# References", entry)).graph.references
    assert (reference.author, reference.year, reference.title) == (author, year, "Roots of marsh grass")


@pytest.mark.parametrize(
    ("ending", "doi", "url"),
    [
        ("doi:10.5555/abc.1.", "10.5555/abc.1", None),
        ("(https://doi.org/10.1016/S0140-6736(05)67)", "10.1016/S0140-6736(05)67", None),
        ("https://doi.org/10.5555%2Fabc", "10.5555/abc", None),
        ("<https://example.org/a?b=1&c=2>.", None, "https://example.org/a?b=1&c=2"),
        ("www.example.org/a,", None, "https://www.example.org/a"),
    ],
)
def test_addresses_end_before_the_punctuation(ending: str, doi: str | None, url: str | None) -> None:
    (reference,) = scan(docx("# References", f"{ENTRIES[0]} {ending}")).graph.references
    assert (reference.existing_doi, reference.existing_url) == (doi, url)


def test_the_html_of_an_entry_is_escaped_and_keeps_its_emphasis() -> None:
    (reference,) = scan(docx("# References", "1. Roy S. A <b> & c. *{Coasts} 2020.")).graph.references
    assert reference.ref_text_html == "Roy S. A &lt;b&gt; &amp; c. <i>Coasts</i> 2020."
