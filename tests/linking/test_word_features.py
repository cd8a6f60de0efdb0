import re

import pytest

from tests.linking.documents import (
    BODY,
    MAIN,
    OFFICE,
    REVISION,
    STYLES,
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
    text_box,
    unzipped,
    zipped,
)

REFERENCES = numbered_references(3)
TO_SECOND = [("2", REFERENCES[2])]


def levels(*patterns: str) -> str:
    return "".join(
        f'<w:lvl w:ilvl="{depth}"><w:start w:val="1"/><w:numFmt w:val="decimal"/><w:lvlText w:val="{pattern}"/></w:lvl>'
        for depth, pattern in enumerate(patterns)
    )


def listed(text: str, list_id: int, depth: int = 0, style: str = "") -> str:
    return paragraph(
        text, style=style, properties=f'<w:numPr><w:ilvl w:val="{depth}"/><w:numId w:val="{list_id}"/></w:numPr>'
    )


@pytest.mark.parametrize(
    "citation",
    [
        field('ADDIN ZOTERO_ITEM CSL_CITATION {"plainCitation":"[3]"}', "[2]"),
        field("ADDIN CSL_CITATION {}", "[2]"),
        field("ADDIN EN.CITE", field("ADDIN EN.CITE.DATA", "") + run("[2]")),
        f'<w:bookmarkStart w:id="1" w:name="ZOTERO_BREF_a1"/>{run("[2]")}<w:bookmarkEnd w:id="1"/>',
        run("[") + f'<w:fldSimple w:instr="CITATION Roy20">{run("2")}</w:fldSimple>' + run("]"),
        f'<w:sdt><w:sdtPr><w:tag w:val="MENDELEY"/></w:sdtPr><w:sdtContent>{run("[2]")}</w:sdtContent></w:sdt>',
        f'<w:smartTag w:element="place">{run("[2]")}</w:smartTag>',
        f'<w:ins w:id="1" {REVISION}>{run("also [2] here")}</w:ins>',
        f'{run("[")}<w:del w:id="1" {REVISION}><w:r><w:delText>1</w:delText></w:r></w:del>{run("2]")}',
        f'<w:moveFrom w:id="1" {REVISION}>{run("[1]")}</w:moveFrom>'
        f'<w:moveTo w:id="2" {REVISION}>{run("[2]")}</w:moveTo>',
        f"<w:r>{text_box('Boxed [2].')}</w:r>",
    ],
)
def test_a_citation_is_linked_wherever_word_keeps_it(citation: str) -> None:
    assert links(link(docx(paragraph("Known ", citation), *REFERENCES))) == TO_SECOND


@pytest.mark.parametrize("kind", ["footnote", "endnote"])
def test_notes_link_into_the_body(kind: str) -> None:
    data = docx("Text.", *REFERENCES, **{f"{kind}s": f'<w:{kind} w:id="2">{paragraph("See [2].")}</w:{kind}>'})
    assert links(link(data), f"word/{kind}s.xml") == TO_SECOND


def test_a_text_box_and_its_fallback_count_once() -> None:
    box = text_box("Figure 1. Boxed")
    versions = f'<mc:Choice Requires="v">{box}</mc:Choice><mc:Fallback>{box}</mc:Fallback>'
    both = f"<mc:AlternateContent>{versions}</mc:AlternateContent>"
    assert links(link(docx("See Fig. 1.", f"<w:p><w:r>{both}</w:r></w:p>"))) == [("1", "Figure 1. Boxed")]


@pytest.mark.parametrize(
    "existing",
    [
        f'<w:hyperlink w:anchor="_ENREF_1">{run("1")}</w:hyperlink>',
        field('HYPERLINK \\l "_ENREF_1"', "1"),
        field("REF _Ref1 \\r \\h", "1"),
        f'<w:fldSimple w:instr=" REF _Ref1 \\h">{run("1")}</w:fldSimple>',
        f"<w:sdt><w:sdtPr><w:text/></w:sdtPr><w:sdtContent>{run('1')}</w:sdtContent></w:sdt>",
    ],
)
def test_what_is_a_link_or_cannot_be_one_is_left_alone_but_counts_as_citing(existing: str) -> None:
    data = docx(paragraph("Known [", existing, "]."), *numbered_references(1))
    assert link(data) == data
    assert scan(data).graph.findings == ()


def test_a_citation_added_after_linking_is_linked_by_the_next_run() -> None:
    members = unzipped(link(docx("Known [1]. More.", *REFERENCES)))
    relinked = link(zipped(members | {BODY: members[BODY].replace(b"More.", b"More [1, 2].")}))
    assert links(relinked) == [("1", REFERENCES[1]), ("1", REFERENCES[1]), *TO_SECOND]
    assert len(list(part(relinked).iter(f"{W}bookmarkStart"))) == 2


def test_bookmark_names_are_short_single_words_that_clash_with_none() -> None:
    taken = '<w:bookmarkStart w:id="1" w:name="_link_B1"/><w:bookmarkEnd w:id="1"/>'
    linked = link(docx(paragraph(taken, "Known [1]."), *REFERENCES))
    names = [mark.get(f"{W}name").lower() for mark in part(linked).iter(f"{W}bookmarkStart")]
    assert len(set(names)) == 2
    assert all(re.fullmatch(r"\w{1,40}", name) for name in names)
    assert links(linked) == [("1", REFERENCES[1])]


def test_automatic_numbers_of_headings_and_references() -> None:
    numbering = (
        f'<w:abstractNum w:abstractNumId="0">{levels("%1", "%1.%2")}</w:abstractNum>'
        f'<w:abstractNum w:abstractNumId="1">{levels("[%1]")}</w:abstractNum>'
        '<w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num><w:num w:numId="2"><w:abstractNumId w:val="1"/></w:num>'
        '<w:num w:numId="3"><w:abstractNumId w:val="1"/>'
        '<w:lvlOverride w:ilvl="0"><w:startOverride w:val="7"/></w:lvlOverride></w:num>'
    )
    headings = [listed(text, 1, depth, f"H{depth + 1}") for text, depth in (("A", 0), ("B", 1), ("C", 0), ("D", 1))]
    entries = [listed("Roy S. Tides. 2020.", 3), listed("Ito K. Waves. 2021.", 3)]
    data = docx(
        "See Section 2.1 and [8].", *headings, listed("A step", 2), "# References", *entries, numbering=numbering
    )
    assert links(link(data)) == [("2.1", "D"), ("8", "Ito K. Waves. 2021.")]


def test_a_character_style_may_raise_a_citation() -> None:
    raised = '<w:style w:type="character" w:styleId="Up"><w:rPr><w:vertAlign w:val="superscript"/></w:rPr></w:style>'
    data = docx(paragraph("It is known", run("2", '<w:rStyle w:val="Up"/>')), *REFERENCES, styles=STYLES + raised)
    assert links(link(data)) == TO_SECOND


def test_the_colour_takes_its_place_in_the_schemas_order() -> None:
    properties = f'<w:b/><w:sz w:val="20"/><w:rPrChange w:id="1" {REVISION}><w:rPr/></w:rPrChange>'
    linked = part(link(docx(paragraph(run("Known [2].", properties)), *REFERENCES)))
    assert [each.tag.removeprefix(W) for each in linked.find(f".//{W}hyperlink/{W}r/{W}rPr")] == [
        "b",
        "color",
        "sz",
        "rPrChange",
    ]
    assert len({change.get(f"{W}id") for change in linked.iter(f"{W}rPrChange")}) == 3


def test_strict_ooxml_stays_strict() -> None:
    dialects = {
        MAIN: "http://purl.oclc.org/ooxml/wordprocessingml/main",
        OFFICE: "http://purl.oclc.org/ooxml/officeDocument",
    }

    def translated(data: bytes, names: dict[str, str]) -> bytes:
        pattern = re.compile("|".join(names))
        return zipped({name: pattern.sub(lambda m: names[m[0]], xml.decode()) for name, xml in unzipped(data).items()})

    data = docx("Known [2].", *REFERENCES, "4. Roy S. Tides. 2020. doi:10.5555/tides")
    strict = link(translated(data, dialects), doi=True, comments=True)
    assert not any(name.encode() in xml for name in dialects for xml in unzipped(strict).values())
    transitional = translated(strict, {new: old for old, new in dialects.items()})
    assert unzipped(transitional) == unzipped(link(data, doi=True, comments=True))


def test_the_main_part_may_have_any_name() -> None:
    members = unzipped(docx("Known [2].", *REFERENCES))
    renamed = {
        name.replace("document.xml", "main.xml"): xml.replace(b"document.xml", b"main.xml")
        for name, xml in members.items()
    }
    assert b"<w:hyperlink" in unzipped(link(zipped(renamed)))["word/main.xml"]
