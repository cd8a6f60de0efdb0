"""The binder, called in this process."""

import random
import re
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import pypdfium2
import pytest
from PIL import Image
from pypdf import PdfWriter
from pypdf.generic import RectangleObject

from attestary.commands.ports.conversion import PAGE_BREAK, PART_OF, page_link
from attestary.domain.errors import Unprocessable
from attestary.infra.conversion.binding.binder import bind
from attestary.infra.conversion.jobs import BOUND_FILE, Bind, InsertLabel
from tests.cases.exhibit_files import pdf_file, picture_file
from tests.conversion.engines import opened, page_texts
from tests.conversion.samples import saved


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def bound(*files, largest_part=None, recompress=False, role="exhibit", pages=()):
    inserts, index, covers = [], "", []
    for number, data in enumerate(files, 1):
        anchor, name = f"exhibit-{number}", f"Exhibit {number}"
        Path(anchor).write_bytes(data)
        inserts.append(InsertLabel(anchor, name, name, filename="", role=role, pages=list(pages), turns={}))
        index += f'<p><a href="{page_link(anchor)}">{name}</a> in part @{PART_OF}{anchor}@.</p>'
        covers += [f'<h2 id="{anchor}">{name}</h2>'] * (role == "exhibit")
    options = {"letter": None, "largest_part": largest_part, "recompress": recompress}
    bind(Bind(PAGE_BREAK.join([index, *covers]), "The title", "@", inserts, "Hashes", ["None"], **options))
    return Path(BOUND_FILE).read_bytes()


def noisy_scan(pages, side=300, quality=90):
    """About 70 kB a page."""
    first, *rest = (Image.frombytes("L", (side, side), random.Random(page).randbytes(side**2)) for page in range(pages))
    return saved(first, "PDF", save_all=True, append_images=rest, quality=quality)


def rendered(pdf, page):
    document = pypdfium2.PdfDocument(pdf)
    document.init_forms()
    return document[page].render().to_pil().convert("L")


def test_the_stamp_covers_nothing_however_a_full_page_is_turned_or_cropped():
    writer = PdfWriter()
    for turn in 0, 90, 180, 270:
        page = writer.add_page(opened(saved(Image.new("L", (700, 900), 128), "PDF")).pages[0]).rotate(turn)
        page.cropbox = RectangleObject((50, 60, 650, 850))
    writer.write(file := BytesIO())
    packet = bound(file.getvalue())
    for page in range(2, 6):
        picture = rendered(packet, page)
        foot = picture.crop((0, picture.height - 30, *picture.size))
        above = picture.crop((0, 0, picture.width, picture.height - 30))
        assert sorted(picture.size) == [600, 790]
        assert (foot.getextrema()[0] < 50, foot.getpixel((picture.width // 3, 15))) == (True, 255)
        assert (above.getextrema()[0], above.getpixel((picture.width // 2, 2))) == (128, 128)
        assert above.getpixel((2, 300)) == 255  # What was cropped off does not come back.


def test_a_link_moves_with_its_words():
    packet = bound(pdf_file("Words"))
    left, bottom, right, top = opened(packet).pages[2]["/Annots"][0].get_object()["/Rect"]
    ink = rendered(packet, 2).crop((0, 0, 595, 800)).point(lambda level: level < 128).getbbox()
    assert (ink[0], 842 - ink[3]) == pytest.approx((left, bottom + 10), abs=2)
    assert (right - left, top - bottom) == pytest.approx((228 * 810 / 842, 40 * 810 / 842), abs=0.1)


def test_a_forms_answers_show_and_it_has_no_stamp():
    packet = bound(pdf_file("Form", answer="Answered"), role="form")
    assert page_texts(packet)[0] == "Form sheet 1."
    assert rendered(packet, 0).crop((72, 212, 300, 242)).getextrema()[0] < 128


def test_nothing_of_a_page_that_was_not_chosen_comes_along():
    assert b"Withheld" not in bound(pdf_file("Form", pages=2, answer="Withheld"), pages=[2])
    assert len(bound(noisy_scan(3), pages=[2])) < 120_000
    with pytest.raises(Unprocessable, match="Exhibit 1: The file has no page 3: it has 2"):
        bound(pdf_file("Short", pages=2), pages=[1, 3])


def test_parts_are_cut_between_exhibits_unless_one_is_too_large():
    with ZipFile(BytesIO(bound(noisy_scan(1), noisy_scan(3), noisy_scan(5), largest_part=280_000))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert list(parts) == [f"Part {number} of 4.pdf" for number in range(1, 5)]
    assert max(map(len, parts.values())) <= 280_000
    texts = [page_texts(part) for part in parts.values()]
    assert [pages[0].partition("holds: ")[2] for pages in texts] == [
        "Index of exhibits Exhibit 1",
        "Exhibit 2",
        "Exhibit 3, pages 1 to 3 of 5",
        "Exhibit 3, pages 4 to 5 of 5 Hashes",
    ]
    assert texts[0][1].startswith("Exhibit 1 in part 1. Exhibit 2 in part 2. Exhibit 3 in part 3–4.")
    assert re.findall(r"Page (\d+) of 14", str(texts)) == [str(number) for number in range(1, 15)]
    action = opened(parts["Part 1 of 4.pdf"]).pages[1]["/Annots"][1].get_object()["/A"]
    assert (action["/F"], action["/D"][0]) == ("Part 2 of 4.pdf", 1)


def test_a_page_over_the_size_is_named_and_recompressing_may_make_it_fit():
    scan = noisy_scan(1, side=500, quality=100)
    with pytest.raises(Unprocessable, match=r"Exhibit 1: page 1 alone takes .+ Try `recompress`"):
        bound(scan, largest_part=250_000)
    assert len(bound(scan, largest_part=250_000, recompress=True)) < 250_000


def test_recompressing_leaves_what_it_cannot_shrink():
    files = noisy_scan(1, quality=30), picture_file("PNG")
    before, after = (opened(bound(*files, recompress=flag)) for flag in (False, True))
    assert [[one.data for one in page.images] for page in after.pages] == [
        [one.data for one in page.images] for page in before.pages
    ]
