"""What databases and reference managers write, and what we write for them."""

import json
from io import BytesIO

import openpyxl
import pytest
from msgspec.structs import replace

from attestary.domain.library.authors import authors_in, name_parts
from attestary.domain.library.exports import EXPORTERS
from attestary.domain.library.record import Record
from attestary.domain.library.records import read_entry, unused_names
from attestary.infra.library.formats.latex import plain_text
from tests.library.test_formats import rows

WORK = Record(
    title="Moss on old walls",
    authors=("Brandt, Mia", "van Eng, Tove"),
    year=2014,
    journal="Masonry Notes",
    volume="12",
    issue="3",
    pages="45-52",
    doi="10.5555/moss.1",
)
VALUES = [WORK.title, "; ".join(WORK.authors), 2014, WORK.journal, 12, 3, 45, 52, WORK.doi]


def table(header, delimiter=",", caption=""):
    return f"{caption}{delimiter.join(header.split(','))}\n{delimiter.join(json.dumps(value) for value in VALUES)}\n"


def workbook():
    book = openpyxl.Workbook()
    for row in (
        ["Our search"],
        ["Title", "Author/s", "Year", "Journal", "Vol", "Issue", "Start Page", "End Page", "DOI"],
        VALUES,
    ):
        book.active.append(row)
    book.save(saved := BytesIO())
    return saved.getvalue()


CSL = {
    "title": WORK.title,
    "author": [
        {"family": "Brandt", "given": "Mia"},
        {"family": "Eng", "given": "Tove", "non-dropping-particle": "van"},
    ],
    "issued": {"date-parts": [["2014", 5]]},
    "container-title": WORK.journal,
    "volume": 12,
    "issue": "3",
    "page": "45–52",
    "DOI": WORK.doi,
    "source": "Crossref",
}
ZOTERO = {
    "itemType": "journalArticle",
    "title": WORK.title,
    "creators": [
        {"lastName": "Brandt", "firstName": "Mia", "creatorType": "author"},
        {"lastName": "Costa", "firstName": "Rui", "creatorType": "editor"},
        {"lastName": "van Eng", "firstName": "Tove", "creatorType": "author"},
    ],
    "date": "2014-05",
    "publicationTitle": WORK.journal,
    "volume": "12",
    "issue": "3",
    "pages": "45-52",
    "DOI": WORK.doi,
}
OPENALEX = {
    "title": WORK.title,
    "doi": f"https://doi.org/{WORK.doi}",
    "publication_year": 2014,
    "authorships": [{"author": {"display_name": name}} for name in WORK.authors],
    "primary_location": {"source": {"display_name": WORK.journal}},
    "biblio": {"volume": "12", "issue": "3", "first_page": "45", "last_page": "52"},
}
EXPORTS = {
    "MEDLINE": "\nPMID- 7\nIS  - 1234-5678 (Print)\nVI  - 12\nIP  - 3\n"
    "DP  - 2014 May\nTI  - Moss on\n      old walls\n"
    "PG  - 45-52\nLID - S1234 [pii]\nLID - 10.5555/moss.1 [doi]\nFAU - Brandt, Mia\nAU  - Brandt M\n"
    "FAU - van Eng, Tove\nAU  - van Eng T\nTA  - Mason Notes\nJT  - Masonry Notes\n",
    "Web of Science": "\ufeffFN Clarivate Analytics Web of Science\nVR 1.0\nPT J\nAU Brandt, M\n   van Eng, T\n"
    "AF Brandt, Mia (mia@example.org)\n   van Eng, Tove\nTI Moss on\n   old walls\n"
    "SO Masonry Notes\nVL 12\nIS 3\nBP 45\n"
    "EP 52\nDI 10.5555/moss.1\nPY 2014\nDA 2020-01-11\nER\n\nEF\n",
    "Web of Science's table": table("TI,AU,PY,SO,VL,IS,BP,EP,DI", "\t").replace('"', ""),
    "EndNote's tags": "%T Moss on old walls\n%0 Journal Article\n%A Brandt, Mia\n%A van Eng, Tove\n%J Masonry Notes\n"
    "%D 2014\n%V 12\n%N 3\n%P 45-52\n%R 10.5555/moss.1\n",
    "EndNote's XML": "<xml><records><record><ref-type name='Journal Article'>17</ref-type><contributors><authors>"
    "<author><style>Brandt, Mia</style></author><author>van Eng, Tove</author></authors></contributors><titles><title>"
    "<style>Moss on </style><style face='italic'>old</style><style> walls</style></title><secondary-title>Masonry Notes"
    "</secondary-title></titles><pages>45-52</pages><volume>12</volume><number>3</number><dates><year>2014</year>"
    "</dates><electronic-resource-num>10.5555/moss.1</electronic-resource-num></record></records></xml>",
    "EBSCO's RIS": "1.\nTY  -  JOUR\nA1  - Brandt, Mia\nA1  - van Eng, Tove\nT1  - Moss on old walls\n"
    "JO  - Masonry Notes\n"
    "Y1  - 2014/05//\nVL  - 12\nIS  - 3\nSP  - 45\nEP  - 52\nL3  - 10.5555/moss.1\nER  -\n\nLink to the text\n",
    "Scopus's BibTeX": "Scopus\nEXPORT DATE: 5 May 2024\n\n@ARTICLE{van Eng2014,\n"
    "author={Brandt, Mia and van Eng, Tove},\n"
    "title={Moss on old walls},\njournal={Masonry Notes},\nyear={2014},\nvolume={12},\nnumber={3},\npages={45 – 52},\n"
    "doi={10.5555/moss.1},\nfunding_text\xa01={None},\nsource={Scopus},\n}\n",
    "a crossref": "@inproceedings{a, title={Moss on old walls}, author={Brandt, Mia and van Eng, Tove}, number=3, "
    "pages={45--52}, doi={10.5555/moss.1}, crossref={B}}\n@proceedings{b, title={Masonry Notes}, year=2014, volume=12}",
    "OpenAlex's JSON": json.dumps({"meta": {}, "results": [OPENALEX]}),
    "CSL JSON": json.dumps([CSL]),
    "Better BibTeX": json.dumps(
        {"config": {}, "items": [ZOTERO, {"itemType": "attachment", "title": "PDF"}]}, indent=2
    ),
    "Embase": table(
        "Title,Author Names,Publication Year,Source title,Volume,Issue,First Page,Last Page,DOI",
        caption="QUERY,moss\n--\n",
    ),
    "OpenAlex": table(
        "display_name,authorships.author.display_name,publication_year,primary_location.source.display_name,"
        "biblio.volume,biblio.issue,biblio.first_page,biblio.last_page,doi"
    ),
    "Cochrane": table("Title,Author(s),Year,Source,Volume,Issue,Page start,Page end,DOI"),
    "Google Scholar": table("Title,Authors,Published Year,Publication,Volume,Number,First Page,Last Page,DOI", ";"),
    "a workbook": workbook(),
}


def records(content):
    return [read_entry(row.fields).record for row in rows(content)]


@pytest.mark.parametrize("name", EXPORTS)
def test_each_export_gives_the_whole_reference(name):
    [record] = [one for one in records(EXPORTS[name]) if one.authors]
    assert replace(record, type="", pmid="") == WORK


@pytest.mark.parametrize("name", EXPORTERS)
def test_what_is_exported_is_imported_as_it_was(name):
    awkward = replace(
        WORK,
        title=r"Is 5% of $3 & {more} \ a_b ~ 10^2 -- “so”?",
        authors=("Müller, Jörg", "Food and Drug Administration"),
        abstract="Risk fell (p < 0.05) for 5 µg.",
        topics=("Moss", "Damp walls"),
        pmid="7",
        type="chapter",
    )
    works = [awkward, replace(WORK, type="article")]
    assert records(b"".join(EXPORTERS[name].chunks([[("a", works[0])], [("b", works[1])]]))) == works


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Griffin DK, Larkin DM, O'Connor R.", ["Griffin DK", "Larkin DM", "O'Connor R"]),
        ("Yang Z., Dos Santos H.B.", ["Yang Z.", "Dos Santos H.B."]),
        ("Tingley, M.W., Wu, J.-L.", ["Tingley, M.W.", "Wu, J.-L."]),
        ("Yang, Z.\n and Jiang, B.\n", ["Yang, Z.", "Jiang, B."]),
        ("Mia Brandt, Rui Costa and Tove Eng", ["Mia Brandt", "Rui Costa", "Tove Eng"]),
        ("Eng T, Costa R; Dune Study Group", ["Eng T", "Costa R", "Dune Study Group"]),
        ("van der Endt, Vera H. W.", ["van der Endt, Vera H. W."]),
        ("Curry Rogers, Kristina Ann", ["Curry Rogers, Kristina Ann"]),
        ("Centers for Disease Control and Prevention", ["Centers for Disease Control and Prevention"]),
    ],
)
def test_a_list_of_authors_is_cut_only_between_names(text, names):
    assert authors_in(text) == names


def test_a_name_is_parted_in_whichever_order_it_stands():
    names = ["van Eng, Tove", "van Eng TK", "Tove van Eng", "World Health Organization"]
    assert [name_parts(name).family for name in names] == ["van Eng"] * 3 + names[3:]


@pytest.mark.parametrize(
    ("latex", "text"),
    [
        (r"5 \textmu g, 10 $\mu$g, 12 \textpm{} 3", "5 µg, 10 μg, 12 ± 3"),
        (r"$p \leqslant 0.05$ by $\frac{1}{2}$ at 37$^\circ$C, $n \neq 3$", "p ⩽ 0.05 by 1/2 at 37°C, n ≠ 3"),
        (r"\pounds 40 or \texteuro 45", "£40 or €45"),
        (r"50% of $5 & $6, or 5\%", "50% of $5 & $6, or 5%"),
        (r"$10^{-5}$ m\textsuperscript{2} of CO\textsubscript{2}", "10⁻⁵ m² of CO2"),
        (r"{\em Zostera} \unknown{sign} \href{https://a.org}{A}", r"Zostera \unknown sign A <https://a.org>"),
    ],
)
def test_latex_keeps_its_meaning(latex, text):
    assert plain_text(latex) == text


def test_markup_goes_and_angle_brackets_stay():
    abstract = "<jats:title>Abstract</jats:title><jats:p>Of 10<sup>5</sup>, a<b and c>d (p &lt; 0.05).</jats:p>"
    record = read_entry([("title", "CO<sub>2</sub> in <i>Zostera</i> &amp; R&D"), ("abstract", abstract)]).record
    assert (record.title, record.abstract) == ("CO2 in Zostera & R&D", "Of 10⁵, a<b and c>d (p < 0.05).")


def test_a_bad_value_is_a_warning_and_an_unused_one_is_named():
    row, warnings = [("Title", "Moss"), ("DOI", "soon"), ("Source title", ""), ("Source", "Scopus"), ("EID", "")], []
    assert (read_entry(row, warnings.append).record, unused_names(row)) == (Record(title="Moss"), ["Source"])
    assert len(warnings) == 1


def test_a_spreadsheets_decimals_leave_a_volume():
    record = read_entry([("volume", "12.0"), ("issue", "3.1"), ("authors", "Eng T; Dune &amp; Co")]).record
    assert (record.volume, record.issue, record.authors) == ("12", "3.1", ("Eng T", "Dune & Co"))


def test_repeated_keywords_are_all_kept():
    assert records('@misc{a, title = "A", keywords = "Moss", keywords = "Damp"}')[0].topics == ("Moss", "Damp")
