"""Each kind of file as an exhibit's pages."""

from base64 import b64decode
from email.message import EmailMessage

import docx
import openpyxl
import pypdfium2
import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from PIL import Image, ImageDraw

from attestary.domain.errors import Refusal, Unprocessable
from attestary.infra.conversion.binding.inserts import inspect_file, turn_into_pdf
from attestary.infra.conversion.converter import ProcessConverter
from tests.cases.exhibit_files import pdf_file, picture_file, portfolio, tracked_file, xfa_form
from tests.conversion.engines import imported, needs_libreoffice, opened, page_texts
from tests.conversion.outlook import outlook_file
from tests.conversion.samples import saved

# 64 by 32, red beside blue, and marked as turned to the right. No library of ours writes HEIC.
HEIC = b64decode(
    "AAAAHGZ0eXBoZWljAAAAAG1pZjFoZWljbWlhZgAAAchtZXRhAAAAAAAAACFoZGxyAAAAAAAAAABwaWN0AAAAAAAAAAAAAAAAAAAAADRpbG9jAAAA"
    "AERAAAIAAQAAAAAB7AABAAAAAAAAACQAAgAAAAACEAABAAAAAAAAACQAAAA4aWluZgAAAAAAAgAAABVpbmZlAgAAAAABAABodmMxAAAAABVpbmZl"
    "AgAAAQACAABFeGlmAAAAAA5waXRtAAAAAAABAAABB2lwcnAAAADmaXBjbwAAAHZodmNDAQNwAAAAkAAAAAAAHvAA/P34+AAADwNgAAEAGEABDAH/"
    "/wNwAAADAJAAAAMAAAMAHroCQGEAAQAqQgEBA3AAAAMAkAAAAwAAAwAeoCCBBZbq5Ka5uAhoMCAAAAMDIAAAAwAhYgABAAZEAcFzwIkAAAATY29s"
    "cm5jbHgAAQANAAaAAAAAFGlzcGUAAAAAAAAAQAAAAEAAAAAoY2xhcAAAAEAAAAABAAAAIAAAAAEAAAAAAAAAAv///+AAAAACAAAAEHBpeGkAAAAA"
    "AwgICAAAAAlpcm90AwAAABlpcG1hAAAAAAAAAAEAAQaBAgMFhIYAAAAaaXJlZgAAAAAAAAAOY2RzYwACAAEAAQAAAFBtZGF0AAAAICgBrwtg9eWD"
    "r//0HHfxxiDxcWVf/cyQPox//0XwifTgAAAABkV4aWYAAE1NACoAAAAIAAEBEgADAAAAAQAGAAAAAAAA"
)


@pytest.fixture
def as_exhibit(tmp_path):
    def convert(data, name):
        (path := tmp_path / "exhibit").write_bytes(data)
        assert turn_into_pdf(path, name) == len(opened(path.read_bytes()).pages)
        return path.read_bytes()

    return convert


def ink_on(pdf, page=0):
    """The width and height of all that is not white, in points."""
    picture = pypdfium2.PdfDocument(pdf)[page].render().to_pil().convert("L")
    left, top, right, bottom = picture.point(lambda level: level < 200).getbbox()
    return right - left, bottom - top


def faults(data, name):
    return [(fault.code, fault.text) for fault in inspect_file(data, name).faults]


def test_a_phones_photographs_are_upright(as_exhibit):
    assert ink_on(as_exhibit(HEIC, "IMG_1.HEIC")) == (32, 64)
    assert ink_on(as_exhibit(picture_file("AVIF"), "photo.avif")) == (400, 300)


def test_a_fax_keeps_the_shape_of_its_paper(as_exhibit):
    fax = saved(Image.new("1", (1728, 1078)), "TIFF", dpi=(204, 98), compression="group4")
    width, height = ink_on(as_exhibit(fax, "fax.tif"))
    assert (width > 550, height / width) == (True, pytest.approx(11 / 8.5, abs=0.02))


def test_a_long_screenshot_is_cut_between_its_lines_and_loses_none(as_exhibit):
    screenshot = Image.new("L", (1280, 9000), "white")
    for top in range(10, 8970, 37):
        ImageDraw.Draw(screenshot).rectangle((8, top, 1270, top + 25), "black")
    pdf = as_exhibit(saved(screenshot, "PNG"), "page.png")
    pieces = [page.images[0].image for page in opened(pdf).pages]
    assert b"".join(piece.tobytes() for piece in pieces) == screenshot.tobytes()
    assert [piece.getpixel((600, piece.height - 1)) for piece in pieces] == [255] * 6
    assert ink_on(pdf)[0] > 550


@needs_libreoffice
def test_a_word_file_shows_its_accepted_text(as_exhibit):
    assert page_texts(as_exhibit(tracked_file(), "letter.docx")) == ["Her work is outstanding."]


def with_an_equation():
    document = docx.Document()
    document.add_paragraph("Her bound is")._p.append(
        parse_xml(f"<m:oMath {nsdecls('m')}><m:r><m:t>4711</m:t></m:r></m:oMath>")
    )
    return saved(document)


@needs_libreoffice
def test_a_word_file_shows_its_equations(as_exhibit):
    assert "4711" in page_texts(as_exhibit(with_an_equation(), "paper.docx"))[0]


def test_a_libreoffice_that_would_drop_equations_is_refused(as_exhibit, tmp_path, monkeypatch):
    for name in "soffice", "libmergedlo.so", "libswlo.so":
        (tmp_path / name).touch(mode=0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(Refusal, match="DOCX with equations needs LibreOffice Math"):
        as_exhibit(with_an_equation(), "paper.docx")


def test_a_dynamic_xfa_form_is_refused_and_a_static_one_must_show_its_answers(as_exhibit):
    with pytest.raises(Unprocessable, match="XFA"):
        as_exhibit(xfa_form(), "form.pdf")
    assert faults(xfa_form(is_dynamic=False), "form.pdf") == []
    assert ["XFA" in text for _, text in faults(xfa_form(is_dynamic=False, answer=b"Unseen"), "form.pdf")] == [True]


def test_a_portfolio_is_its_files(as_exhibit):
    file = portfolio({"letter.pdf": pdf_file("Letter"), "medal.png": picture_file("PNG")})
    assert page_texts(as_exhibit(file, "all.pdf")) == ["Letter sheet 1.", ""]
    assert [code for code, _ in faults(file, "all.pdf")] == ["portfolio"]
    with pytest.raises(Refusal, match="portfolio that holds “talk"):
        as_exhibit(portfolio({"talk.mp3": b"ID3"}), "all.pdf")
    with pytest.raises(Unprocessable, match="portfolio"):
        imported(file, "all.pdf")


def test_a_mail_has_its_headers_its_pictures_and_its_attachments(as_exhibit):
    mail, forwarded = EmailMessage(), EmailMessage()
    mail["From"], mail["Subject"], forwarded["Subject"] = "Société <jury@example.org>", "Your <prize>", "Earlier"
    forwarded.set_content("The shortlist")
    mail.set_content("The plain twin")
    mail.add_alternative('<table><tr><td>You won.<img src="cid:seal"></td></tr></table>', subtype="html")
    mail.get_body().add_related(picture_file("PNG"), "image", "png", cid="<seal>")
    mail.add_attachment(pdf_file("Diploma"), "application", "pdf", filename="diploma.pdf")
    mail.add_attachment(b"ID3", "audio", "mpeg", filename="talk.mp3")
    mail.add_attachment(forwarded)
    pdf = as_exhibit(mail.as_bytes(), "prize.eml")
    assert page_texts(pdf) == [
        "From: Société <jury@example.org> Subject: Your <prize> "
        "Attachments: diploma.pdf, talk.mp3 (not included), attachment.eml You won.",
        "Diploma sheet 1.",
        "Subject: Earlier The shortlist",
    ]
    assert len(opened(pdf).pages[0].images) == 1
    assert [(code, "talk.mp3" in text) for code, text in faults(mail.as_bytes(), "file")] == [
        ("attachment_left_out", True)
    ]


def test_a_mail_from_outlook(as_exhibit):
    file = outlook_file(
        headers="From: =?utf-8?q?Soci=C3=A9t=C3=A9?=\r\n <jury@example.org>",
        to="winner@example.org",
        subject="Your prize",
        body="You won.",
        attachment=("diploma.pdf", pdf_file("Diploma")),
    )
    assert page_texts(as_exhibit(file, "prize.msg")) == [
        "From: Société <jury@example.org> To: winner@example.org Subject: Your prize Attachments: diploma.pdf You won.",
        "Diploma sheet 1.",
    ]


def test_a_wide_spreadsheet_goes_on_below_and_a_hidden_sheet_is_named(as_exhibit):
    book = openpyxl.Workbook()
    book.active.append(["Paper", *range(2001, 2021)])
    book.active.append(["Cited", *range(101, 121)])
    hidden = book.create_sheet("Fees")
    hidden["A1"], hidden.sheet_state = "Private", "hidden"
    [text] = page_texts(as_exhibit(saved(book), "citations.xlsx"))
    assert ("113 Paper 2014" in text, text.endswith("Cited 114 115 116 117 118 119 120")) == (True, True)
    assert faults(saved(book), "citations.xlsx") == [("content_left_out", "The hidden sheet “Fees” was left out.")]


@pytest.mark.parametrize(
    ("name", "data", "text"),
    [
        ("prizes.csv", "Year;Prize\n2020;Médaille".encode("utf-16"), "Year Prize 2020 Médaille"),
        ("notes.txt", b"a < b\r\n" + b"-" * 80, "a < b " + "-" * 80),
        ("page.html", b"<h1>News</h1><script>run()</script><p>She won.", "News She won."),
    ],
)
def test_text_is_set(as_exhibit, name, data, text):
    assert page_texts(as_exhibit(data, name)) == [text]


def test_an_upload_needs_no_converter(monkeypatch):
    converter = ProcessConverter(at_once=0)
    monkeypatch.setattr("attestary.infra.conversion.converter._INSPECTION_WAIT", 0)

    def codes(data, name):
        return [fault.code for fault in converter.inspect(data, name).faults]

    for name in "scan.pdf", "photo.heic", "mail.eml", "talk.mp3", "file":
        assert codes(b"\0\1\2\3" * 9, name) == ["unusable_file"]
    assert codes(pdf_file("Sound"), "scan.pdf") == ["not_inspected"]
