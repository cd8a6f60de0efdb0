import re
from hashlib import sha256
from io import BytesIO
from zipfile import ZipFile

import docx
import pypdfium2
import pytest
from pypdf import PdfReader

from tests.cases.cases import Case, furnished_case
from tests.cases.exhibit_files import pdf_file, picture_file, tracked_file, xfa_form
from tests.cases.packets import bookmarks, docx_links, link_targets
from tests.conversion.engines import needs_libreoffice, opened, page_texts
from tests.conversion.samples import saved
from tests.documents.team import Doc
from tests.trails.bundles import checkpoint_of, key_of
from tests.trails.outside_verifier import open_checkpoint


@pytest.fixture
def user(shared_servers):
    return shared_servers(None).user()


def packet_of(case):
    reader = PdfReader(BytesIO(case.send("GET", "/packet").raise_for_status().content))
    return reader, [page.extract_text() for page in reader.pages]


def test_sixty_exhibits_are_bound_with_an_index_bookmarks_and_links_that_land_right(user):
    case = Case(user.server.client(user.token, checked=False))
    groups = [group["id"] for group in case.ok("GET")["groups"]] + [case.ok("POST", "/groups")["id"]]
    places = sorted(range(60), key=lambda made: (10 - made % 11, made))
    files = {made: pdf_file(f"Paper {made}", pages=10) for made in places[9::10]}
    for made in range(60):
        case.document(f"Title {made} <b>", group=groups[10 - made % 11], file=files.get(made))
    case.document("Unfinished", status="draft", file=b"Unfinished")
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
        assert re.search(rf"Exhibit {number} Title {made} <b> [^0-9]+ {cover + 1}\b", index)
        if made in files:
            assert all(f"Paper {made} sheet {sheet}." in texts[cover + sheet] for sheet in range(1, 11))
            assert list(link_targets(reader, cover + 1)) == [cover + 10]
    assert list(link_targets(reader, 0)) == [covers[59], covers[1], covers[30]]
    assert [target for page in range(1, covers[0]) for target in link_targets(reader, page)] == covers
    assert all(f"Page {number} of {len(texts)}" in text for number, text in enumerate(texts, 1))
    assert ("Exhibit [missing]" in texts[0], "Unfinished" in "".join(texts)) == (True, False)

    assert (marks["File hashes and checkpoint"], len(texts)) == (covers[-1] + 11, covers[-1] + 12)
    assert all(sha256(file).hexdigest() in texts[-1] for file in files.values())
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


@needs_libreoffice
def test_a_word_letter_is_bound_as_it_would_be_sent_and_no_private_note_is(user):
    case = furnished_case(user)
    case.ok("POST", f"/docs/{case.ids['docId']}/file", content=pdf_file("Diploma", pages=3))
    letter = docx.Document(BytesIO(tracked_file("See Exhibit 1 at 2.")))
    letter.sections[0].header.paragraphs[0].text = "The firm's letterhead"
    case.ok("PUT", "/letter/file", content=saved(letter), headers={"x-filename": "letter.docx"})
    assert "tracked_changes" in {one["code"] for one in case.ok("GET", "/checks")["findings"]}

    reader, texts = packet_of(case)
    assert texts[0].split() == [
        "The",
        "firm's",
        "letterhead",
        "Her",
        "work",
        "is",
        "outstanding.",
        "See",
        "Exhibit",
        "1",
        "at",
        "2.",
        "Page",
        "1",
        "of",
        "7",
    ]
    assert ["Diploma sheet 2." in texts[page] for page in link_targets(reader, 0)] == [True]
    assert "Private Marker" not in "".join(texts)

    word = docx.Document(BytesIO(case.send("GET", "/packet?format=docx").content))
    assert [one.text for one in word.paragraphs][:2] == [
        "Her work is outstanding. See Exhibit 1 at 2.",
        "Index of exhibits",
    ]
    assert docx_links(word) == [("Exhibit 1", "Exhibit 1. Diploma Marker")]
    assert word.sections[0].header.paragraphs[0].text == "The firm's letterhead"


def test_a_document_is_the_letter_behind_the_forms_and_cites_pages_of_lettered_exhibits(user):
    case = Case(user)
    form = case.document("Form I-140", file=pdf_file("Form", answer="Answered"))
    original = case.document("Diploma", file=pdf_file("Diploma", pages=4), filename="private name.pdf")
    translation = case.document("In English", file=b"A translation", filename="words.txt")
    case.ok("PATCH", f"/docs/{form}", {"purpose": "form"})
    case.ok("PATCH", f"/docs/{translation}", {"purpose": "translation", "originalId": original})
    case.ok("PATCH", f"/docs/{original}", {"pages": [4, 1], "turns": {"1": 90}})
    doc = Doc(user, workspace=case.id)
    seal = user.ok("POST", f"{doc.path}/images", files={"image": ("seal.png", picture_file("PNG"))})["url"]
    doc.put(f'<h1>Dear Officer</h1><blockquote><p><em>Ex.</em> 1A at 2; Exhibit 1B</p></blockquote><img src="{seal}">')
    case.ok("PUT", "/letter", {"documentId": doc.id})

    reader, texts = packet_of(case)
    assert (texts[0].strip(), reader.get_fields()["name"]["/V"]) == ("Form sheet 1.", "Answered")
    assert (texts[1].startswith("Dear Officer"), len(reader.pages[1].images)) == (True, 1)
    assert (set(link_targets(reader, 1)), list(link_targets(reader, 2))) == ({5, 6}, [0, 3, 6])
    assert ("Pages 4, 1 of the document" in texts[3], "Translation of Exhibit 1A" in texts[6]) == (True, True)
    assert ("Diploma sheet 4." in texts[4], "p. 1 of Exhibit 1A | Page 5 of 9" in texts[4]) == (True, True)
    assert (reader.pages[5].rotation, list(link_targets(reader, 5))) == (90, [4])
    assert ("private name" in "".join(texts), "sheet 2" in "".join(texts)) == (False, False)
    word = docx.Document(BytesIO(case.send("GET", "/packet?format=docx").content))
    assert docx_links(word) == [("Ex. 1A", "Exhibit 1A. Diploma"), ("Exhibit 1B", "Exhibit 1B. In English")]

    user.ok("DELETE", doc.path)
    refusal = case.send("GET", "/packet")
    assert (refusal.status_code, "letter's document is deleted" in refusal.text) == (422, True)


def test_a_later_filing_binds_what_is_new_and_lists_what_was_filed(user):
    case = Case(user)
    case.document("Medal")
    case.ok("POST", "/draft/sections", {"title": "Merits", "body": "Exhibit 1."})
    case.ok("POST", "/filings", {"label": "The petition", "force": True})
    case.document("Article")
    case.ok("POST", "/draft/sections", {"title": "Answer", "body": "Exhibit 1 and now Exhibit 2."})
    filing = case.ok("POST", "/filings", {"label": "The response", "force": True, "maxBytes": 200_000})

    with ZipFile(BytesIO(case.send("GET", f"/filings/{filing['id']}/file").content)) as parts:
        part = parts.read("Part 1 of 1.pdf")
    opening, letter, index, cover, _ = page_texts(part)
    assert opening.startswith("Part 1 of 1 The response Pages 1 to 4 of 4. This part holds: Letter Index")
    assert (letter.startswith("The response"), "Merits" in letter) == (True, False)
    assert ("Exhibit 1 and now Exhibit 2." in letter, list(link_targets(opened(part), 1))) == (True, [3])
    assert re.search(r"Part Page Exhibit 2 Article \D+ 1 3 Previously filed: The petition .+ Exhibit 1 Medal", index)
    assert "Exhibit 2: Article" in cover
    assert case.status("GET", "/packet?format=docx&maxBytes=200000") == 422


def test_an_upload_is_kept_and_says_what_is_wrong_with_it(user):
    case = Case(user)
    path = f"/docs/{case.document()}/file"

    def found(data, name):
        reply = case.ok("POST", path, content=data, headers={"x-filename": name})
        assert case.send("GET", path).content == data
        return reply["pageCount"], [(one["code"], one["severity"]) for one in reply["findings"]]

    assert found(picture_file("TIFF", frames=3), "fax.tif") == (3, [])
    assert found(tracked_file(), "a.docx") == (None, [("tracked_changes", "warning"), ("open_comments", "warning")])
    assert found(b"Junk", "scan.pdf") == found(xfa_form(), "form.pdf") == (None, [("unusable_file", "error")])
    assert any("XFA" in one["text"] for one in case.ok("GET", "/checks")["findings"])
    refusal = user.post("/docs/import", files={"file": ("form.pdf", xfa_form())})
    assert (refusal.status_code, "XFA" in refusal.text) == (422, True)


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
    links = docx_links(docx.Document(BytesIO(case.send("GET", "/packet?format=docx").content)))
    medal, article, letter = "Exhibit 1. Medal", "Exhibit 2. Article", "Exhibit 3. Letter"
    assert links == [("Exhibit 3", letter), ("Exhibits 1", medal), ("2", article), ("Ex. 2", article)]
