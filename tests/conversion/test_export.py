import random
import re
import time
from io import BytesIO

import docx
import pypdf
import pypdfium2
import pytest
from docx.enum.text import WD_ALIGN_PARAGRAPH
from PIL import Image

from attestary.commands.ports.conversion import PAGE_BREAK
from attestary.domain.errors import TooLarge, Unavailable, Unprocessable
from tests.conversion.engines import as_docx, as_pdf, imported, opened, page_texts
from tests.conversion.samples import BRIEF, data_uri, picture, table

SVG = b'<svg xmlns="http://www.w3.org/2000/svg" width="200" height="80"><rect width="90" height="40"/></svg>'
EXHIBITS = table(["Number", "Exhibit"], *([n, f"Letter {n}"] for n in range(70)))


def in_word(html, **options):
    return docx.Document(BytesIO(as_docx(html, **options)))


def test_a_docx_imports_as_the_html_that_it_was_made_from():
    again = imported(as_docx(BRIEF), "brief.docx")
    assert (again.html, again.title, again.warnings) == (BRIEF, "The title", [])


def test_a_docx_uses_words_own_styles_lists_and_page_field():
    document = in_word(BRIEF)
    styles = {paragraph.text: paragraph.style.name for paragraph in document.paragraphs}
    names = [styles[text] for text in ("Criteria", "Awards", "A medal", "It still does.")]
    assert names == ["Heading 2", "List Number", "List Bullet", "Quote"]
    assert len(document.element.xpath("//w:numPr")) == 9
    assert len(document.element.xpath("//w:tr[1]//w:tblHeader")) == 1
    assert [cell.text for cell in document.tables[0].columns[0].cells] == ["Exhibit", "A", "A"]
    assert document.element.xpath("//w:p[w:pPr/w:bidi]/w:r[w:rPr/w:rtl]")
    assert document.sections[0].footer._element.xpath(".//w:fldSimple/@w:instr") == [" PAGE "]
    assert not in_word(BRIEF, page_numbers=False).element.xpath("//w:footerReference")


def test_the_same_document_gives_the_same_docx_at_any_time(monkeypatch):
    html = f'{BRIEF}<img src="{data_uri(picture())}">'
    first = as_docx(html)
    monkeypatch.setattr(time, "time", lambda: 2_000_000_000)
    assert as_docx(html) == first
    properties = docx.Document(BytesIO(first)).core_properties
    assert (properties.title, properties.author, properties.modified) == ("The title", "", None)


def test_a_docx_has_its_properties_in_the_order_that_word_demands():
    marked = '<mark data-color="red"><u><s><i><b><sub><code>שלום</code></sub></b></i></s></u></mark>'
    item = f'<ol><li><p align="right"><a href="https://example.org">{marked}</a></p></li></ol>'
    body = in_word(table(["Wide heading"] * 20, [item] * 20)).element

    def names(path):
        return " ".join(child.tag.partition("}")[2] for child in body.xpath(path)[0])

    assert names("//w:hyperlink//w:rPr") == "rStyle b bCs i iCs strike color sz szCs u shd vertAlign rtl"
    assert names("//w:pPr[w:numPr]") == "pStyle numPr bidi jc"
    assert names("//w:tblPr") == "tblStyle tblW tblInd tblLayout tblCellMar"


def test_a_pdf_has_its_text_title_bookmarks_and_links():
    pdf = as_pdf(BRIEF)
    reader, text = opened(pdf), " ".join(page_texts(pdf))
    for words in ("She is bold", "3. Articles", "ii. In 2021", "请愿人", "テスト", "청원인", "Заявитель", "approve()"):
        assert words in text
    assert "عالم بارز" in pypdfium2.PdfDocument(pdf)[0].get_textpage().get_text_range()
    top, [second, [third]] = reader.outline
    assert [each.title for each in (top, second, third)] == ["Petition for Classification", "Criteria", "Evidence"]
    assert {link["/A"]["/URI"] for link in reader.pages[0].annotations} == {"https://example.org/rule?part=204&s=5#h"}
    assert reader.metadata.title == "The title"
    assert reader.xmp_metadata.pdfaid_part == "2"


def test_legal_numbering_is_printed_and_is_one_list_to_word():
    inner = "<ol><li><p>Rent</p></li><li><p>Fees</p><ol><li><p>Late</p></li></ol></li></ol>"
    html = f'<ol data-numbering-style="outline"><li><p>Term</p>{inner}</li><li><p>Costs</p>{inner}</li></ol>'
    numbered = "1. Term 1.1 Rent 1.2 Fees 1.2.1 Late 2. Costs 2.1 Rent 2.2 Fees 2.2.1 Late"
    assert page_texts(as_pdf(html, page_numbers=False)) == [numbered]
    assert set(in_word(html).element.xpath("//w:numId/@w:val")) == {"1"}
    assert "<p>2.2 Fees</p><p>2.2.1 Late</p>" in imported(as_docx(html), "a.docx").html


def test_what_the_editor_keeps_in_attributes_is_printed():
    label = '<label><input type="checkbox"><span></span></label>'
    tasks = f'<li data-checked="true"><p>Sign</p></li><li data-checked="false">{label}<div><p>File</p></div></li>'
    figure = f'<img src="{data_uri(picture())}" width="25%" data-align="center" data-caption="The site">'
    html = f'<ul data-type="taskList">{tasks}</ul>{figure}'
    assert page_texts(as_pdf(html, page_numbers=False)) == ["• ☒ Sign • ☐ File The site"]
    document = in_word(html)
    lines = [(each.text, each.alignment == WD_ALIGN_PARAGRAPH.CENTER) for each in document.paragraphs]
    assert lines == [("☒ Sign", False), ("☐ File", False), ("", True), ("The site", True)]
    assert round(document.inline_shapes[0].width.pt) == 468 // 4


def test_pages_are_numbered_on_request_and_repeat_a_tables_header():
    numbered, bare = page_texts(as_pdf(EXHIBITS)), page_texts(as_pdf(EXHIBITS, page_numbers=False))
    assert len(bare) > 1
    assert all(page.startswith("Number Exhibit") for page in bare)
    assert numbered == [f"{page} {number}" for number, page in enumerate(bare, 1)]


@pytest.mark.parametrize("page_break", [PAGE_BREAK, '<hr style="page-break-after: always">', PAGE_BREAK * 2])
def test_links_cross_page_breaks_to_their_ids(page_break):
    links = '<p><a href="#exhibit%20a">One</a> <a href="#note">Two</a> <a href="#nowhere">Three</a></p>'
    html = page_break.join([links, '<h1 id="exhibit a">Cover</h1>', '<div id="note"><p>Note</p></div>', ""])
    pdf = as_pdf(html, page_numbers=False)
    assert page_texts(pdf) == ["One Two Three", "Cover", "Note"]
    reader = opened(pdf)
    assert reader.get_destination_page_number(reader.named_destinations["exhibit a"]) == 1
    (packet := pypdf.PdfWriter()).append(reader)
    places = [link.get_object()["/Dest"] for link in packet.pages[0].annotations]
    pages = [packet.named_destinations[each].page if isinstance(each, str) else each[0] for each in places]
    assert [packet.get_page_number(page.get_object()) for page in pages] == [1, 2]

    body = in_word(html).element
    assert body.xpath("//w:hyperlink/@w:anchor") == body.xpath("//w:bookmarkStart/@w:name") != []
    assert len(body.xpath("//w:pageBreakBefore")) == 2


def test_a_link_reaches_a_table_whose_header_repeats():
    pages = opened(as_pdf('<a href="#index">Index</a>' + EXHIBITS.replace("<table>", '<table id="index">'))).pages
    assert len(pages[0].annotations) == 1


def test_a_header_taller_than_a_page_is_printed_once_and_whole():
    assert " ".join(page_texts(as_pdf(table(["word " * 2000, "b"], "cd")))).count("word") == 2000


def test_pictures_of_every_kind_are_embedded_upright_and_fit_the_page():
    (turned := Image.Exif())[0x0112] = 6
    images = {kind: picture(kind) for kind in ("JPEG", "GIF", "WEBP", "BMP", "TIFF")}
    images |= {"svg": SVG, "turned": picture("JPEG", exif=turned), "wide": picture(size=(4000, 1000))}
    html = "".join(f'<img src="{src}">' for src in images) + f'<img src="{data_uri(picture())}" width="160">'
    sizes = [(round(shape.width.pt), round(shape.height.pt)) for shape in in_word(html, images=images).inline_shapes]
    assert sizes == [(240, 90)] * 5 + [(150, 60), (90, 240), (468, 117), (120, 45)]
    pages = pypdfium2.PdfDocument(as_pdf(html, images))
    assert sum(len(list(page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE]))) for page in pages) == 9


@pytest.mark.parametrize("data", [b"words", picture()[:200], b"<svg"])
def test_a_picture_that_cannot_be_read_leaves_a_note(data):
    assert page_texts(as_pdf('<img src="a" alt="Seal">', {"a": data}, False)) == ["[Image not included: Seal]"]


def test_text_stays_text():
    text = r"""#read("a") $x$ *b* _c_ @d <e> [f] \ "g" 'h' -- ... ~ // `i` &amp; = j"""
    html = f"<p>{text.replace('&', '&amp;').replace('<', '&lt;')}\x00\x07</p><script>gone()</script>"
    assert page_texts(as_pdf(html, page_numbers=False)) == [text]
    assert [paragraph.text for paragraph in in_word(html).paragraphs] == [text]


def test_long_words_and_wide_tables_stay_within_the_margins():
    html = f"<p>{'0123456789abcdef' * 20}</p><pre>{'W' * 300}</pre>" + table(["Heading"] * 16, ["Проверка" * 4] * 16)
    for page in pypdfium2.PdfDocument(as_pdf(html)):
        text = page.get_textpage()
        assert max(text.get_charbox(at)[2] for at in range(text.count_chars())) < 612 - 70


def test_a_cell_has_room_for_the_indents_of_its_lists():
    nested = "<ul><li>" * 4 + "Exhibits" + "</li></ul>" * 4
    html = f"<table><tr><td>{nested}</td>{'<td>' + 'some words ' * 20 + '</td>'}</tr></table>"
    assert "Exhibits" in page_texts(as_pdf(html))[0]


def test_letters_that_no_font_has_are_not_silently_lost():
    with pytest.raises(Unavailable, match="No installed font has \U00030004"):
        as_pdf("<p>Rare: \U00030004</p>")
    assert "Icon" in page_texts(as_pdf("<p>Icon \U000f1234</p>"))[0]


def test_an_empty_document_has_one_page():
    assert page_texts(as_pdf("")) == ["1"]
    assert [paragraph.text for paragraph in in_word("").paragraphs] == [""]


def test_what_is_past_a_limit_is_refused():
    with pytest.raises(TooLarge, match="nests"):
        as_docx("<div>" * 5000)
    with pytest.raises(Unprocessable, match="64 columns"):
        as_docx(table(range(64)))


@pytest.mark.parametrize("seed", range(12))
def test_careless_html_loses_no_word(seed):
    tags = "p|b|ul|ol|li|table|tr|td|th|td colspan=2|td rowspan=3|thead|blockquote|h2|pre|br|a href=#x|span id=x|div"
    chance, html, words = random.Random(seed), "", [f"w{number}x" for number in range(60)]
    for word in words:
        for tag in chance.choices(tags.split("|"), k=2):
            html += f"<{tag}>" if chance.random() < 0.7 else f"</{tag.split()[0]}>"
        html += word
    for text in (imported(as_docx(html), "a.docx").html, "".join(page_texts(as_pdf(html, page_numbers=False)))):
        assert set(re.findall(r"w\d+x", text.replace(" ", ""))) == set(words)
