import gzip
import json
from io import BufferedReader, BytesIO

import pytest

from attestary.domain.errors import Invalid, Malformed
from attestary.domain.library.records import read_entry
from attestary.infra.library.formats.reading import rows_of
from tests.library.samples import VACCINES

ABSTRACT = VACCINES["abstract"]
CSV = f"""PMID,DOI,Title,Authors,Publication Year,Journal,Abstract,Keywords
101,10.1000/cold,Vaccine storage in village clinics,"Müller, Jörg; O'Neil, Ann",1992,Cold Chain & Care,"{ABSTRACT}",\
Vaccines|Refrigeration
"""
RIS = f"""TY  - JOUR
AU  - Müller, Jörg
AU  - O'Neil, Ann
TI  - Vaccine storage
  in village clinics
T2  - Cold Chain & Care
PY  - 1992/05/01/
AB  - {ABSTRACT}
KW  - Vaccines
Refrigeration
DO  - https://doi.org/10.1000/COLD
AN  - 101
DB  - PubMed
ER  -
"""
BIBTEX = rf"""% Exported
@string{{ccc = "Cold Chain"}}
@Article{{muller92,
  author = {{M{{\"u}}ller, J\"{{o}}rg and O'Neil, Ann}},
  title = "{{V}}accine storage in \emph{{village}} clinics",
  journal = ccc # {{ \& Care}}, year = 1992, pmid = {{101}}, doi = {{10.1000/cold}},
  abstract = {{{ABSTRACT}}},
  keywords = {{Vaccines, Refrigeration}},
}}
"""
XML = f"""<?xml version="1.0" ?>
<!DOCTYPE PubmedArticleSet PUBLIC "-//NLM//DTD PubMedArticle//EN" "pubmed.dtd">
<PubmedArticleSet><PubmedArticle><MedlineCitation><PMID>101</PMID><Article>
<Journal><JournalIssue><PubDate><MedlineDate>1992 May-Jun</MedlineDate></PubDate></JournalIssue>
<Title>Cold Chain &amp; Care</Title></Journal>
<ArticleTitle>Vaccine storage in <i>village</i> clinics</ArticleTitle>
<Abstract><AbstractText>{ABSTRACT}</AbstractText></Abstract>
<AuthorList><Author><LastName>Müller</LastName><ForeName>Jörg</ForeName></Author>
<Author><LastName>O'Neil</LastName><ForeName>Ann</ForeName></Author></AuthorList></Article>
<MeshHeadingList><MeshHeading><DescriptorName>Vaccines</DescriptorName></MeshHeading></MeshHeadingList>
<KeywordList><Keyword>Refrigeration</Keyword></KeywordList><!--notices--></MedlineCitation>
<PubmedData><ArticleIdList><ArticleId IdType="doi">10.1000/cold</ArticleId></ArticleIdList><ReferenceList><Reference>
<ArticleIdList><ArticleId IdType="doi">10.1000/cited</ArticleId></ArticleIdList></Reference></ReferenceList>
</PubmedData></PubmedArticle></PubmedArticleSet>
"""
JSONL = json.dumps(VACCINES, ensure_ascii=False)
FILES = {
    "jsonl": JSONL,
    "json array": json.dumps([VACCINES], indent=2),
    "csv": CSV,
    "csv with a caption": f"Our library,,\n\n{CSV},,,\n".replace("\n", "\r\n"),
    "csv with decimals": CSV.replace("101,", "101.0,").replace("1992", '"1,992.00"'),
    "csv with an exponent": CSV.replace("101,", "1.01E+02,"),
    "csv from a chat": f"```csv\n{CSV}```\n",
    "ris": RIS,
    "bibtex": BIBTEX,
    "xml": XML,
    "gzip": gzip.compress(XML.encode()),
    "utf-16": CSV.encode("utf-16"),
    "cp1252": RIS.encode("cp1252"),
    "bom": JSONL.encode("utf-8-sig"),
}


def rows(content):
    return list(rows_of(BufferedReader(BytesIO(content.encode() if isinstance(content, str) else content)), print))


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_record(name):
    [row] = rows(FILES[name])
    record = read_entry(row.fields).record
    assert {field: getattr(record, field) for field in VACCINES} == VACCINES | {
        "authors": tuple(VACCINES["authors"]),
        "topics": tuple(VACCINES["topics"]),
    }


@pytest.mark.parametrize(
    ("content", "line"),
    [
        (f'{JSONL}\n\n{{"title": "Cut\n{JSONL}\n', 3),
        (f'{JSONL}\n{{"title": "Cut",\n{JSONL}\n', 2),
        ('title,abstract\nA,"Two\nlines"\nB,too,many\nC,fine\n', 4),
        (f"{BIBTEX}@article{{cut, title = {{Cut,\n{BIBTEX}", 10),
        (f"{RIS}{RIS}TY  - JOUR\n", 29),
    ],
)
def test_a_broken_row_is_named_by_its_line_and_spoils_no_other(content, line):
    read = rows(content)
    assert ([row.line for row in read if row.fault], len(read)) == ([line], 3)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("a,b\n1,2", "header row"),
        ('title\n"open\nnext', "line 2"),
        (XML[:400], "XML"),
        ("<a/>", "Pubmed"),
    ],
)
def test_an_unreadable_file_is_refused_with_the_cause(content, cause):
    with pytest.raises(Malformed, match=cause):
        rows(content)


@pytest.mark.parametrize("field", [("pmid", "1.57E+06"), ("doi", "soon"), ("year", "92"), ("retracted", "maybe")])
def test_a_doubtful_value_is_not_guessed_at(field):
    with pytest.raises(Invalid, match=field[1].replace("+", ".")):
        read_entry([field])


def test_a_pubmed_retraction_notice_retracts_its_subject():
    notice = '<CommentsCorrections RefType="RetractionOf"><PMID>7</PMID></CommentsCorrections>'
    read = rows(XML.replace("<!--notices-->", f"<CommentsCorrectionsList>{notice}</CommentsCorrectionsList>"))
    entries = [read_entry(row.fields) for row in read]
    assert [(entry.record.pmid, entry.is_retracted) for entry in entries] == [("101", False), ("7", True)]
