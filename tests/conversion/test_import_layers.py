"""PDF pages on which one thing lies over another: layers, and text over a scan."""

from io import BytesIO

import pikepdf
import pytest
from pikepdf import Array, Dictionary, Name

from tests.conversion.engines import imported, needs_tesseract
from tests.conversion.samples import saved, scan

FONTS = {"/F": {"/Type": Name.Font, "/Subtype": Name.Type1, "/BaseFont": Name.Helvetica}}
BODY = "The society gives its medal to one engineer each year."
NOTICE = ["This copy was issued by the registry in electronic form and bears a digital seal,"] * 5


def line(text, height=600, size=12):
    return f"BT /F {size} Tf 72 {height} Td ({text}) Tj ET\n"


def layered(content, settings=None):
    pdf = pikepdf.new()
    on, off = (pdf.make_indirect(Dictionary(Type=Name.OCG, Name="Layer")) for _ in range(2))
    pdf.Root.OCProperties = Dictionary(OCGs=[on, off], D=settings(on) if settings else Dictionary(OFF=[off]))
    layers = Dictionary(
        On=on,
        Off=off,
        All=Dictionary(Type=Name.OCMD, OCGs=[on, off], P=Name.AllOn),
        Not=Dictionary(Type=Name.OCMD, VE=[Name.Not, on]),
    )

    def form(drawing, **entries):
        return pdf.make_stream(drawing.encode(), Subtype=Name.Form, BBox=[0, 0, 612, 792], **entries)

    forms = Dictionary(Hidden=form(line("Draft"), OC=off), Holder=form(f"/OC /Off BDC {line('Draft')} EMC"))
    page = pdf.add_blank_page()
    page.Resources = Dictionary(Font=FONTS, Properties=layers, XObject=forms)
    page.Contents = pdf.make_stream(f"{content} /OC /On BDC {line('Final', 700)} EMC".encode())
    return saved(pdf)


@pytest.mark.parametrize(
    ("content", "settings"),
    [
        (f"/OC /Off BDC /Span BMC EMC /OC /On BDC {line('Draft')} EMC EMC", None),
        (f"/OC /Off BDC {line('Draft')} EMC", lambda on: Dictionary(BaseState=Name.OFF, ON=Array([on]))),
        (f"/OC /All BDC {line('Draft')} EMC /OC /Not BDC {line('Void')} EMC", None),
        ("/Hidden Do /Holder Do", None),
    ],
    ids=["nested", "off by default", "rules", "forms"],
)
def test_hidden_layers_are_left_out(content, settings):
    result = imported(layered(content, settings), "a.pdf")
    assert (result.html, result.warnings) == ("<p>Final</p>", ["Hidden layers were left out."])


def test_layers_warn_only_if_something_is_hidden_or_damaged():
    assert imported(layered(""), "a.pdf").warnings == []
    damaged = imported(layered("", lambda on: 7), "a.pdf")
    assert damaged.html == "<p>Final</p>"
    assert "layers are damaged" in damaged.warnings[0]


def stamped(text="", pages=1):
    """Scans with a long typed notice at the foot."""
    images = [scan(BODY)] * pages
    pdf = pikepdf.open(BytesIO(saved(images[0], "pdf", resolution=200, save_all=True, append_images=images[1:])))
    for page in pdf.pages:
        page.Resources.Font = Dictionary(FONTS)
        notice = "".join(line(each, 80 - 9 * at, size=8) for at, each in enumerate(NOTICE))
        page.contents_add(f"{notice}{text}".encode())
    return saved(pdf)


@needs_tesseract
def test_a_stamped_scan_keeps_its_body_and_its_stamp():
    result = imported(stamped(), "a.pdf")
    assert (result.html, result.metadata["ocrPages"]) == (f"<p>{BODY}</p><p>{' '.join(NOTICE)}</p>", 1)


def test_a_scan_that_was_read_before_and_a_shared_background_need_no_ocr_and_their_pictures_get_a_warning():
    files = {"page 1": stamped(f"3 Tr {line(BODY, 200)}"), "3 pages, the first of them page 1": stamped(pages=3)}
    for where, pdf in files.items():
        result = imported(pdf, "a.pdf")
        assert "ocrPages" not in result.metadata
        assert result.warnings == [f"A full-page picture behind the text was left out of {where}."]


def test_without_tesseract_a_stamped_scan_names_the_page(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "behind the text of page 1 was left out" in imported(stamped(), "a.pdf").warnings[-1]
