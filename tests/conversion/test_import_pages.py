from io import BytesIO

import pypdf
import pytest
import typst
from pypdf.generic import ArrayObject, DictionaryObject, NameObject, read_object

from attestary.domain.errors import Malformed, Unavailable
from tests.conversion.engines import as_pdf, imported, needs_tesseract
from tests.conversion.samples import PROSE, picture, saved, scan, table

LINES = ["The petitioner has received a national award for her", "research on coastal erosion, which is widely cited."]
PARAGRAPH = f"<p>{' '.join(LINES)}</p>"


def joined(*files):
    writer = pypdf.PdfWriter()
    for file in files:
        writer.append(BytesIO(file))
    return writer


def written(writer):
    writer.write(file := BytesIO())
    return file.getvalue()


def test_a_pdf_gets_its_structure_back():
    html = (
        f'<h1>Petition</h1><p>Thus {PROSE}, <strong>bold</strong> m<sup>2</sup>, <a href="https://example.org">cited</a>.'
        f"</p><h2>Awards</h2><ol><li><p>First {PROSE}.</p><ul><li><p><em>Medal</em></p></li></ul></li>"
        '<li><p>Second</p></li></ol><img src="image-1.png" alt="" width="320">'
        + table(["Number", "Exhibit"], *([n, f"Letter {n}"] for n in range(40)))
        + f"<p>Then {' '.join([PROSE] * 22)}.</p>"
    )
    result = imported(as_pdf(html, {"image-1.png": picture()}), "a.pdf")
    assert result.html == html
    assert (result.title, result.metadata["headingsDetected"], result.metadata["pages"]) == ("The title", 2, 3)


def test_columns_hyphens_and_running_headers():
    text = f"Thus {' '.join([PROSE] * 12)}."
    setup = '#set page("a6", columns: 2, margin: 30pt, header: [Coastal Review], numbering: "1 / 1")'
    pdf = typst.compile(f"{setup}\n#set par(justify: true)\n{text}".encode())
    assert imported(pdf, "a.pdf").html == f"<p>Coastal Review</p><p>{text}</p>"


def test_a_page_that_is_stored_on_its_side():
    writer = joined(as_pdf(PARAGRAPH))
    writer.pages[0].rotate(90).transfer_rotation_to_content()
    writer.pages[0].rotate(270)
    assert imported(written(writer), "a.pdf").html == PARAGRAPH


def test_what_was_typed_into_a_form_is_kept():
    writer = joined(as_pdf("<p>Name:</p>"))
    source = b"<< /Subtype /Widget /FT /Tx /T (name) /V (Okafor) /F 4 /Rect [120 700 300 720] /DA (/Helv 12 Tf) >>"
    field = writer.add_annotation(0, read_object(BytesIO(source), None))
    form = DictionaryObject({NameObject("/Fields"): ArrayObject([field.indirect_reference])})
    writer.root_object[NameObject("/AcroForm")] = form
    assert "Okafor" in imported(written(writer), "form.pdf").html


def test_only_a_pdf_that_needs_a_password_is_refused():
    free, locked = joined(as_pdf(PARAGRAPH)), joined(as_pdf(PARAGRAPH))
    free.encrypt("", "owner")
    locked.encrypt("secret")
    assert imported(written(free), "a.pdf").html == PARAGRAPH
    with pytest.raises(Malformed, match="password"):
        imported(written(locked), "a.pdf")


@needs_tesseract
@pytest.mark.parametrize("kind", ["jpeg", "png", "gif", "bmp", "webp"])
def test_a_picture_is_read_by_ocr(kind):
    result = imported(saved(scan(*LINES), kind), f"scan.{kind}")
    assert (result.html, result.metadata["ocrPages"]) == (PARAGRAPH, 1)


@needs_tesseract
def test_each_page_of_a_tiff_is_read_whichever_way_up():
    pages = saved(scan(*LINES), "tiff", save_all=True, append_images=[scan(*LINES).rotate(180)])
    assert imported(pages, "fax.tif").html == PARAGRAPH * 2


@needs_tesseract
def test_only_the_scanned_pages_of_a_pdf_go_through_ocr():
    result = imported(written(joined(as_pdf("<p>Typed.</p>"), saved(scan(*LINES), "pdf", resolution=200))), "a.pdf")
    assert (result.html, result.metadata["ocrPages"]) == (f"<p>Typed.</p>{PARAGRAPH}", 1)


@needs_tesseract
def test_a_picture_without_text_stays_a_picture():
    result = imported(saved(scan(), "png"), "blank.png")
    assert (result.html, list(result.images)) == ('<img src="image-1.png" alt="">', ["image-1.png"])


def test_without_tesseract_a_scan_is_refused_and_a_mixed_pdf_warns(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    scanned = saved(scan(*LINES), "pdf", resolution=200)
    with pytest.raises(Unavailable, match="Tesseract"):
        imported(scanned, "a.pdf")
    mixed = imported(written(joined(as_pdf("<p>Typed.</p>"), scanned)), "a.pdf")
    assert mixed.html == '<p>Typed.</p><img src="image-1.jpeg" alt="">'
    assert "Tesseract" in mixed.warnings[0]
