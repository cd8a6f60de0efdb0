import subprocess
from datetime import date, datetime
from io import BytesIO

import docx
import openpyxl
import pptx
import pytest
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from pptx.chart.data import CategoryChartData
from pptx.enum.chart import XL_CHART_TYPE

from attestary.domain.errors import TooLarge
from attestary.infra.conversion.imports.number_formats import shown
from tests.conversion.engines import as_docx, imported, needs_libreoffice
from tests.conversion.samples import picture, saved, table

MEMO = (
    '<h1>Memo</h1><p><strong>Zoë</strong> cites <a href="https://example.org/a#b">it</a>.</p>'
    "<ol><li><p>One</p></li><li><p>Two</p></li></ol>" + table("ab", "cd")
)
FEES = (
    "<h2>Fees</h2><p>Paid in 2024</p>"
    + table(["Form", "Fee", "Share"], ["I-140", "$1,715.00", "12.5%"], ["Total", "", "2024-03-01"])
).replace("<td><p>Total</p></td><td><p></p></td>", '<td colspan="2"><p>Total</p></td>')
SLIDE = "<h2>Plan</h2><ul><li><p>One</p><ul><li><p>Two</p></li></ul></li></ul>"


def workbook():
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "Fees"
    for row in [None, "Paid in 2024"], [], [None, "Form", "Fee", "Share"], [None, " I-140 ", 1715, 0.125], []:
        sheet.append(row)
    sheet["B6"], sheet["D6"] = "Total", date(2024, 3, 1)
    sheet.merge_cells("B6:C6")
    sheet["C4"].number_format, sheet["D4"].number_format = '"$"#,##0.00', "0.0%"
    sheet["Z9000"].number_format = "0%"
    hidden = book.create_sheet("Workings")
    hidden["A1"], hidden.sheet_state = "Private", "hidden"
    return book


def deck():
    slides = pptx.Presentation()
    slide = slides.slides.add_slide(slides.slide_layouts[1])
    slide.shapes.title.text, slide.placeholders[1].text = "Plan", "One\nTwo"
    slide.placeholders[1].text_frame.paragraphs[1].level = 1
    return slides


@pytest.fixture(scope="module")
def saved_by_libreoffice(tmp_path_factory):
    folder = tmp_path_factory.mktemp("office")
    sources = {"docx": as_docx(MEMO), "xlsx": saved(workbook()), "pptx": saved(deck())}

    def save(source, target):
        (folder / f"a.{source}").write_bytes(sources[source])
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        command = ["soffice", profile, "--headless", "--convert-to", target, f"a.{source}"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=120)
        return (folder / f"a.{target}").read_bytes()

    return save


@needs_libreoffice
@pytest.mark.parametrize(
    ("source", "target"),
    [("docx", "doc"), ("docx", "odt"), ("xlsx", "xls"), ("xlsx", "ods"), ("pptx", "ppt"), ("pptx", "odp")],
)
def test_older_and_open_formats_import_like_the_newer_whatever_their_names(saved_by_libreoffice, source, target):
    result = imported(saved_by_libreoffice(source, target), "upload")
    assert (result.format, result.html) == (target, {"docx": MEMO, "xlsx": FEES, "pptx": SLIDE}[source])


@needs_libreoffice
def test_rtf_that_is_named_doc():
    result = imported(rb"{\rtf1\ansi Zo\'eb is {\b bold}.\par}", "memo.doc")
    assert (result.format, result.html) == ("rtf", "<p>Zoë is <strong>bold</strong>.</p>")


def test_a_word_file_keeps_its_numbers_pictures_and_equations():
    document = docx.Document()
    numbering = document.part.numbering_part.element
    levels = '<w:lvl w:ilvl="0"><w:start w:val="4"/><w:lvlText w:val="Article %1"/></w:lvl>'
    numbering.insert(0, parse_xml(f'<w:abstractNum {nsdecls("w")} w:abstractNumId="90">{levels}</w:abstractNum>'))
    heading = document.add_heading("Terms", 2)
    heading._p.pPr.get_or_add_numPr().get_or_add_numId().val = numbering.add_num(90).numId
    for text, style in ("One", "List Number"), ("Aside", None), ("Two", "List Number"), ("Deep", "List Bullet 2"):
        document.add_paragraph(text, style)
    half = "<m:f><m:num><m:r><m:t>a+b</m:t></m:r></m:num><m:den><m:r><m:t>2</m:t></m:r></m:den></m:f>"
    document.add_paragraph()._p.append(parse_xml(f"<m:oMath {nsdecls('m')}>{half}</m:oMath>"))
    document.paragraphs[-1].add_run("unseen").font.hidden = True
    document.add_picture(BytesIO(picture()))
    result = imported(saved(document), "terms.docx")
    assert result.html == (
        "<h2>Article 4 Terms</h2><ol><li><p>One</p></li></ol><p>Aside</p>"
        '<ol start="2"><li><p>Two</p><ul><li><p>Deep</p></li></ul></li></ol><p>(a+b)/2</p>'
        '<img src="image-1.png" alt="">'
    )
    assert result.images["image-1.png"].data == picture()
    assert result.warnings == ["Equations were written as plain text.", "Hidden text was left out."]


def test_slides_keep_their_lists_tables_pictures_and_notes():
    slides = deck()
    slide = slides.slides.add_slide(slides.slide_layouts[6])
    slide.shapes.add_picture(BytesIO(picture()), 0, 900, width=952500)
    for cell, text in zip(slide.shapes.add_table(2, 2, 0, 0, 900, 900).table.iter_cells(), "abcd", strict=True):
        cell.text = text
    slide.notes_slide.notes_text_frame.text = "Say this"
    rest = '<img src="image-1.png" alt="image.png" width="100"><blockquote><p>Say this</p></blockquote>'
    assert imported(saved(slides), "a.pptx").html == f"{SLIDE}<h2>Slide 2</h2>{table('ab', 'cd')}{rest}"


@pytest.mark.parametrize("plot", ["barChart", "bar3DChart"])
def test_a_chart_of_any_kind_becomes_a_table(plot):
    slides, data = deck(), CategoryChartData(number_format="0%")
    data.categories = [date(2024, 3, 1), date(2024, 4, 1)]
    data.add_series("Won", [None, 0.25])
    chart = slides.slides[0].shapes.add_chart(XL_CHART_TYPE.BAR_CLUSTERED, 0, 9_000_000, 900, 900, data).chart
    [element] = chart._chartSpace.xpath(".//c:barChart")
    element.tag = element.tag.replace("barChart", plot)
    assert imported(saved(slides), "a.pptx").html == SLIDE + table(
        ["", "Won"], ["2024-03-01", ""], ["2024-04-01", "25%"]
    )


def test_a_picture_that_the_file_lacks_and_a_title_that_no_one_chose_are_left_out():
    document = docx.Document()
    document.core_properties.title = "(anonymous)"
    document.add_paragraph("Terms")
    [blip] = document.add_picture(BytesIO(picture()))._inline.xpath(".//a:blip")
    blip.embed = document.part.relate_to("https://example.org/a.png", RELATIONSHIP_TYPE.IMAGE, is_external=True)
    result = imported(saved(document), "lease.docx")
    assert (result.html, result.title) == ("<p>Terms</p>", "lease")
    assert result.warnings == ["A picture was left out, as it lies outside the file."]


def test_a_workbook_shows_what_excel_shows():
    result = imported(saved(workbook()), "Costs.xlsx")
    assert (result.html, result.title) == (FEES, "Costs")
    assert result.warnings == ["The hidden sheet “Workings” was left out."]


def test_a_formula_with_no_saved_result_is_shown_as_written():
    book = workbook()
    book.active["C4"] = "=1+1"
    result = imported(saved(book), "a.xlsx")
    assert result.html == FEES.replace("$1,715.00", "=1+1")
    assert "no saved result" in result.warnings[0]


def test_a_sheet_past_the_limit_is_refused():
    book = openpyxl.Workbook()
    for at in range(1, 501):
        book.active.cell(at, at, "x")
    with pytest.raises(TooLarge, match="200,000 cells"):
        imported(saved(book), "a.xlsx")


@pytest.mark.parametrize(
    ("value", "pattern", "text"),
    [
        (0.1 + 0.2, "General", "0.3"),
        (123456789012, "General", "123456789012"),
        (2.675, "0.00", "2.68"),
        (-1234.5, "#,##0.00", "-1,234.50"),
        (-1234.5, '_("$"* #,##0_);_("$"* \\(#,##0\\);_("$"* "-"_)', "$(1,235)"),
        (9.5, "#,##0.00\\ [$€-407]", "9.50 €"),
        (2134, "00000", "02134"),
        (12345678, "000\\-00\\-0000", "012-34-5678"),
        (2500000, '0.0,,"M"', "2.5M"),
        (1.5, "0.0#", "1.5"),
        (0.25, "# ?/?", "0.25"),
        (datetime.fromisoformat("2024-03-01 09:30"), "m/d/yy h:mm", "2024-03-01 09:30"),
        (True, "General", "TRUE"),
    ],
)
def test_number_formats(value, pattern, text):
    assert shown(value, pattern) == text
