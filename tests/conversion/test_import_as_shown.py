"""An import holds what a reader of the file sees, which is not always what the file stores."""

import re
from io import BytesIO

import docx
import pptx
import pytest
from docx.enum.style import WD_STYLE_TYPE
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from PIL import Image

from attestary.infra.docx.manuscript import open_manuscript
from tests.conversion.engines import imported
from tests.conversion.samples import saved

RED, GREEN = (255, 0, 0), (0, 128, 0)
NUMBERED = '<w:pStyle w:val="ListNumber"/>'


def word_file(*paragraphs, document=None):
    document = document or docx.Document()
    for unused in document.styles.element.xpath("w:latentStyles | w:style[@w:type='table']"):
        unused.getparent().remove(unused)  # Reading them would take most of a test's time.
    for content in paragraphs:
        namespaces = f'{nsdecls("w", "r")} xmlns:v="urn:schemas-microsoft-com:vml"'
        document.element.body.sectPr.addprevious(parse_xml(f"<w:p {namespaces}>{content}</w:p>"))
    return document


def run(text, properties=""):
    return f"<w:r><w:rPr>{properties}</w:rPr><w:t>{text}</w:t></w:r>"


def green_corner():
    image = Image.new("RGB", (200, 100), RED)
    image.paste(GREEN, (0, 50, 100, 100))
    return BytesIO(saved(image, "png"))


def colours(result):
    return [Image.open(BytesIO(image.data)).getcolors() for image in result.images.values()]


@pytest.mark.parametrize(
    ("content", "text", "warns"),
    [
        (run("m\uf0b1", '<w:rFonts w:ascii="Symbol" w:hAnsi="Symbol"/>') + run("g"), "μ±g", False),
        (run("m³", '<w:rFonts w:ascii="Arial" w:hAnsi="Symbol"/>'), "m≥", False),
        (run("m", '<w:rFonts w:cs="Symbol" w:eastAsia="Symbol"/>'), "m", False),
        (run("a", '<w:rStyle w:val="Derived"/>'), "α", False),
        (run("a", '<w:rStyle w:val="Derived"/><w:rFonts w:asciiTheme="minorHAnsi"/>'), "a", False),
        ('<w:r><w:sym w:font="Wingdings" w:char="F0FC"/><w:sym w:font="Arial" w:char="2264"/></w:r>', "✓≤", False),
        ('<w:r><w:sym w:font="MT Extra" w:char="F068"/></w:r>', "\uf068", True),
    ],
)
def test_symbol_fonts_in_word(content, text, warns):
    document = word_file(content)
    (greek := document.styles.add_style("Greek", WD_STYLE_TYPE.CHARACTER)).font.name = "Symbol"
    document.styles.add_style("Derived", WD_STYLE_TYPE.CHARACTER).base_style = greek
    result = imported(saved(document), "a.docx")
    assert (result.html, bool(result.warnings)) == (f"<p>{text}</p>", warns)


@pytest.mark.parametrize(
    "ruby",
    [
        f"<w:r><w:ruby><w:rubyPr/><w:rt>{run('とうきょう')}</w:rt><w:rubyBase>{run('東京')}</w:rubyBase></w:ruby></w:r>",
        '<w:r><w:fldChar w:fldCharType="begin"/></w:r>'
        r'<w:r><w:instrText>EQ \* jc2 \* "Font:MS Mincho" \o\ad(\s\up 9(とうきょう)</w:instrText></w:r>'
        '<w:r><w:instrText>,東京)</w:instrText></w:r><w:r><w:fldChar w:fldCharType="end"/></w:r>',
    ],
    ids=["element", "field"],
)
def test_the_word_under_ruby_is_kept(ruby):
    result = imported(saved(word_file(run("本社は") + ruby + run("です。"))), "a.docx")
    assert (result.html, result.warnings) == ("<p>本社は東京です。</p>", ["Readings above words (ruby) were left out."])


def test_each_use_of_a_picture_in_word_has_its_own_crop():
    document = docx.Document()
    inline = document.add_picture(green_corner())._inline
    inline.docPr.set("descr", "A corner")
    [blip] = inline.xpath(".//a:blip")
    blip.addnext(parse_xml(f'<a:srcRect {nsdecls("a")} l="-9000" t="50000" r="50000"/>'))
    old = f'<v:shape><v:imagedata r:id="{blip.embed}" cropleft="32768f" cropbottom=".9"/></v:shape>'
    word_file(f"<w:r><w:pict>{old}</w:pict></w:r>", document=document).add_picture(green_corner())
    result = imported(saved(document), "a.docx")
    assert colours(result) == [[(5000, GREEN)], [(1000, RED)], [(15000, RED), (5000, GREEN)]]
    assert re.findall('alt="(.*?)"', result.html) == ["A corner", "", ""]


def test_slides_have_crops_and_symbol_fonts_too():
    deck = pptx.Presentation()
    slide = deck.slides.add_slide(deck.slide_layouts[6])
    picture = slide.shapes.add_picture(green_corner(), 0, 0)
    picture.crop_top = picture.crop_right = 0.5
    paragraph = slide.shapes.add_textbox(0, 900, 900, 900).text_frame.paragraphs[0]
    greek, sign = paragraph.add_run(), paragraph.add_run()
    greek.text, greek.font.name, sign.text = "m", "Symbol", "g\uf0b1"
    sign._r.get_or_add_rPr().append(parse_xml(f'<a:sym {nsdecls("a")} typeface="Symbol"/>'))
    result = imported(saved(deck), "a.pptx")
    assert colours(result) == [[(5000, GREEN)]]
    assert result.html.endswith("<p>μg±</p>")


def test_a_paragraph_that_is_only_a_section_break_has_no_number():
    ending = f"<w:pPr>{NUMBERED}<w:sectPr/></w:pPr>"
    document = word_file(ending + run(""), ending + run("One"), f"<w:pPr>{NUMBERED}</w:pPr>{run('Two')}")
    assert imported(saved(document), "a.docx").html == "<ol><li><p>One</p></li><li><p>Two</p></li></ol>"
    assert [paragraph.number for paragraph in open_manuscript(saved(document)).paragraphs] == ["1.", "2."]


def test_a_footnote_is_not_one_more_clause():
    document = word_file(f'<w:pPr>{NUMBERED}</w:pPr>{run("Pay.")}<w:r><w:footnoteReference w:id="7"/></w:r>')
    note = f'<w:footnote w:id="7"><w:p>{run("In euros.")}</w:p><w:p>{run("Net.")}</w:p></w:footnote>'
    notes = f"<w:footnotes {nsdecls('w')}>{note}</w:footnotes>".encode()
    part = Part(PackURI("/word/footnotes.xml"), CONTENT_TYPE.WML_FOOTNOTES, notes)
    document.part.relate_to(part, RELATIONSHIP_TYPE.FOOTNOTES)
    assert imported(saved(document), "a.docx").html == (
        "<ol><li><p>Pay.<sup>[1]</sup></p></li></ol><hr><p><sup>[1]</sup> In euros.</p><p>Net.</p>"
    )


def test_markdown_keeps_every_footnote():
    text = "[^spare]: Uncited.\n\nUp.[^b] Down.[^a][^b] `[^a]` [^no]\n\n[^a]: Ibid.\n[^b]: *Report*.\n\n    More."
    assert imported(f"{text}\n\n- [x] Go", "a.md").html == (
        "<p>Up.<sup>[1]</sup> Down.<sup>[2][1]</sup> <code>[^a]</code> [^no]</p>"
        '<ul data-type="taskList"><li data-checked="true" data-type="taskItem"><p>Go</p></li></ul><hr>'
        "<p><sup>[1]</sup> <em>Report</em>.</p><p>More.</p><p><sup>[2]</sup> Ibid.</p><p><sup>[3]</sup> Uncited.</p>"
    )


@pytest.mark.parametrize(
    ("headings", "is_title"),
    [
        (["1. Definitions"], False),
        (["1.1 Access"], False),
        (["ARTICLE I: TERMS"], False),
        (["1 Scope", "2 Fees"], False),
        (["Artikel 4 Miete", "Artikel 5 Kaution"], False),
        (["I. Facts", "II. Law"], False),
        (["Lease", "1. Definitions"], True),
        (["10 Rules for Tenants", "1. Pay"], True),
        (["2024 Report", "2025 Outlook"], True),
        (["1.5 Degrees"], True),
        (["Section 1983 Claims"], True),
    ],
)
def test_a_clause_heading_is_no_title(headings, is_title):
    html = "".join(f"<h1>{heading}</h1>" for heading in headings)
    assert imported(html, "name.html").title == (headings[0] if is_title else "name")
