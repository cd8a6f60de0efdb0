import re
import shutil
from hashlib import sha256
from io import BytesIO

import docx
import pypdfium2
import pytest
from pypdf import PdfReader

from tests.cases.cases import Case, furnished_case
from tests.cases.exhibit_files import pdf_file, picture_file, word_file
from tests.trails.bundles import checkpoint_of, key_of
from tests.trails.outside_verifier import open_checkpoint


@pytest.fixture
def user(shared_servers):
    return shared_servers(None).user()


def packet_of(case):
    reader = PdfReader(BytesIO(case.send("GET", "/packet").raise_for_status().content))
    return reader, [page.extract_text() for page in reader.pages]


def link_targets(reader, page):
    """The page on which each of a page's inner links lands."""
    for link in (one.get_object() for one in reader.pages[page].get("/Annots", [])):
        if link["/Subtype"] == "/Link":
            target = (link.get("/Dest") or link["/A"]["/D"]).get_object()
            target = reader.named_destinations[target].page if isinstance(target, str) else target[0]
            yield reader.get_page_number(target.get_object())


def bookmarks(reader, items=None):
    for item in reader.outline if items is None else items:
        if isinstance(item, list):
            yield from bookmarks(reader, item)
        else:
            yield item.title, reader.get_destination_page_number(item)


def test_sixty_exhibits_are_bound_with_an_index_bookmarks_and_links_that_land_right(user):
    case = Case(user.server.client(user.token, checked=False))
    groups = [group["id"] for group in case.ok("GET")["groups"]] + [case.ok("POST", "/groups")["id"]]
    places = sorted(range(60), key=lambda made: (10 - made % 11, made))
    files = [pdf_file(f"Paper {made}", pages=10) for made in range(60)]
    for made, file in enumerate(files):
        case.document(f"Title {made} <b>", group=groups[10 - made % 11], file=file)
    case.document("Unfinished", status="draft", file=pdf_file("Unfinished"))
    case.ok(
        "POST", "/draft/sections", {"title": "Merits", "body": "See Exhibit 60, Exhibits 2 and 31, and Exhibit 61."}
    )
    checkpoint = checkpoint_of(user, case.id)
    reader, texts = packet_of(case)

    marks = dict(bookmarks(reader))
    covers = [marks[f"Exhibit {number}: Title {made} <b>"] for number, made in enumerate(places, 1)]
    index = " ".join(" ".join(texts[marks["Index of exhibits"] : covers[0]]).split())
    for number, (made, cover) in enumerate(zip(places, covers, strict=True), 1):
        assert f"Exhibit {number}: Title {made}" in texts[cover]
        assert all(f"Paper {made} sheet {sheet}." in texts[cover + sheet] for sheet in range(1, 11))
        assert re.search(rf"Exhibit {number} Title {made} <b> [^0-9]+ {cover + 1}\b", index)
        assert list(link_targets(reader, cover + 1)) == [cover + 10]
    assert list(link_targets(reader, 0)) == [covers[59], covers[1], covers[30]]
    assert [target for page in range(1, covers[0]) for target in link_targets(reader, page)] == covers
    assert all(f"Page {number} of {len(texts)}" in text for number, text in enumerate(texts, 1))
    assert ("Exhibit [missing]" in texts[0], "Unfinished" in "".join(texts)) == (True, False)

    assert (marks["File hashes and checkpoint"], len(texts)) == (covers[-1] + 11, covers[-1] + 12)
    assert all(sha256(file).hexdigest() in texts[-1] for file in files)
    assert all(line in texts[-1] for line in checkpoint.splitlines())


def test_pictures_forms_and_turned_or_freely_opening_pdfs_go_in_with_no_draft(user):
    case = Case(user)
    files = [picture_file("JPEG"), picture_file("PNG", mode="RGBA"), picture_file("TIFF", frames=3)]
    files += [pdf_file("Open", password=""), pdf_file("Form", answer="First"), pdf_file("Form", answer="Second"), None]
    for file in files + [pdf_file("Turned", rotation=turn) for turn in (0, 90, 180, 270)]:
        case.document(file=file)
    response = case.send("GET", "/packet")
    reader = PdfReader(BytesIO(response.content))
    assert len(reader.pages) == 1 + 11 + 12 + 1
    assert [len(page.images) for page in reader.pages[1:9]] == [0, 1, 0, 1, 0, 1, 1, 1]
    assert sorted(field["/V"] for field in reader.get_fields().values()) == ["First", "Second"]

    rendered = pypdfium2.PdfDocument(response.content)
    for page in -8, -6, -4, -2:  # However the page is turned, its stamp is seen lying along the bottom right.
        picture = rendered[len(rendered) + page].render().to_pil().convert("L").point(lambda level: level < 128)
        left, top, right, bottom = picture.crop((0, picture.height - 40, *picture.size)).getbbox()
        assert (left > picture.width / 2, right - left > 100, bottom - top < 12) == (True, True, True)

    proof = user.events(case.id)[-1]["data"]
    assert proof["sha256"] == sha256(response.content).hexdigest()
    assert open_checkpoint(proof["checkpoint"], key_of(user.server))[0] == case.id


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_a_word_exhibit_goes_in_and_no_private_note_does(user):
    case = furnished_case(user)
    case.ok("POST", f"/docs/{case.ids['docId']}/file", content=word_file("A letter of support"))
    text = "".join(packet_of(case)[1])
    assert ("A letter of support" in text, "Private Marker" in text) == (True, False)


def test_each_exhibit_that_cannot_go_in_is_named(user):
    case, whole = Case(user), pdf_file("Whole", pages=20)
    spoiled = {"Locked": pdf_file("Locked", password="secret"), "Cut": whole[: len(whole) // 2], "Text": b"Just words"}
    for title, file in {"Sound": whole, **spoiled, "Blurred": picture_file("PNG")[:60]}.items():
        case.document(title, file=file)
    refusal = case.send("GET", "/packet")
    error = refusal.json()["error"]
    assert (refusal.status_code, re.findall("Exhibit . ?, “(.+?)”", error)) == (422, [*spoiled, "Blurred"])
    assert "password" in error
    assert user.events(case.id)[-1]["type"] != "case.packet_exported"


def test_the_docx_form_links_each_citation_to_the_index(user):
    case = Case(user)
    for title in "Medal", "Article", "Letter":
        case.document(title)
    case.ok(
        "POST", "/draft/sections", {"title": "Merits", "body": "Exhibit 3. It agrees with Exhibits 1 and 2 (Ex. 2)."}
    )
    body = docx.Document(BytesIO(case.send("GET", "/packet?format=docx").content)).element.body
    targets = {
        name: body.xpath(f"//w:p[.//w:bookmarkStart[@w:name='{name}']]")[0].text for name in body.xpath("//@w:anchor")
    }
    links = [(link.text, targets[link.anchor]) for link in body.xpath("//w:hyperlink")]
    medal, article, letter = "Exhibit 1. Medal", "Exhibit 2. Article", "Exhibit 3. Letter"
    assert links == [("Exhibit 3", letter), ("Exhibits 1", medal), ("2", article), ("Ex. 2", article)]
