from io import BytesIO

import pytest
from docx import Document

from tests.conversion.engines import needs_tesseract, opened, page_texts
from tests.conversion.samples import picture, saved, scan
from tests.documents.team import Doc, undo
from tests.proofs.deeds import export, hashed, health, upload

HTML = (
    '<h1>Lease</h1><p>A <strong>firm</strong> and <em>fair</em> <a href="https://example.org/">offer</a>.</p>'
    "<h2>Terms</h2><ul><li><p>Rent</p></li></ul><ol><li><p>Sign</p></li></ol>"
    "<table><tr><th><p>Year</p></th></tr><tr><td><p>二〇三一</p></td></tr></table>"
)

on_sqlite = pytest.mark.parametrize("cluster", [None])


def test_exports_are_listed_and_served_again_byte_for_byte(user, doc):
    image = user.ok("POST", f"{doc.path}/images", files={"image": ("a.png", picture())})["url"]
    html = f'<p>Terms</p><img src="{image}">'
    pdf = user.post(f"{doc.path}/export/pdf", json={"html": html})
    assert (pdf.headers["content-type"], "Terms" in page_texts(pdf.content)[0]) == ("application/pdf", True)
    assert len(opened(pdf.content).pages[0].images) == 1
    first, second = (export(doc, html, filenameHint="../Mietvertrag für 2.docx")["file"] for _ in range(2))
    assert (first["filename"], second["filename"]) == ("Mietvertrag-für-2.docx", "Mietvertrag-für-2-2.docx")

    listed = user.ok("GET", f"{doc.path}/exports")
    assert [(one["kind"], one["verified"]) for one in listed] == [("docx", True), ("docx", True), ("pdf", True)]
    assert (listed[2]["pdfHash"], listed[2]["proof"]["actor"]) == (hashed(pdf.content), user.id)
    assert user.get(f"{doc.path}/exports/pdf/{listed[2]['fileName']}").content == pdf.content
    served = user.get(first["path"]).content
    assert (hashed(served), len(Document(BytesIO(served)).inline_shapes)) == (first["hash"], 1)
    assert user.status("GET", f"{doc.path}/exports/pdf/{first['filename']}") == 404
    assert user.status("POST", f"{doc.path}/export/docx", {}) == 400
    assert health(doc)["other"] == {"total": 1, "pass": 1, "fail": 0, "miss": 0}


@on_sqlite
def test_an_export_takes_no_image_that_its_caller_may_not_read(server, doc):
    other = Doc(server.user())
    image = other.client.ok("POST", f"{other.path}/images", files={"image": ("a.png", picture())})["url"]
    served = doc.client.get(export(doc, f'<img src="{image}">')["file"]["path"]).content
    assert not Document(BytesIO(served)).inline_shapes


def test_a_docx_export_imports_again_as_it_was_and_the_import_can_be_undone(user, doc):
    image = user.ok("POST", f"{doc.path}/images", files={"image": ("a.png", picture())})["url"]
    doc.put(HTML)
    docx = user.get(export(doc, f'{HTML}<img src="{image}">')["file"]["path"]).content
    response = upload(user, "lease.docx", docx)
    made = response.json()
    path = f"/docs/{made['docId']}"
    [kept] = user.ok("GET", f"{path}/images")["images"]
    assert made["html"].startswith(doc.content["html"])
    assert kept["url"] in made["html"]
    assert user.ok("GET", made["converted"]["path"])["html"] == made["html"]
    assert (made["source"]["sha256"], made["converted"]["sha256"]) == (hashed(docx), hashed(made["html"]))
    facts = user.ok("GET", f"{path}/import/meta")
    assert (facts["kind"], facts["meta"]["headingsDetected"]) == ("import:docx", 2)
    assert user.get(facts["sourceUrl"]).content == user.get(made["source"]["path"]).content == docx
    assert {user.status("GET", f"{doc.path}/import/{part}") for part in ("meta", "source")} == {404}

    undone = undo(user, made["docId"], response)
    assert (undone.status_code, user.status("GET", path)) == (200, 404)
    assert undo(user, made["docId"], undone).status_code == 200
    assert user.ok("GET", f"{path}/content")["html"] == made["html"]


@on_sqlite
@needs_tesseract
def test_a_scanned_page_imports_by_ocr(user):
    line = "The petitioner has received a national award."
    made = upload(user, "scan.pdf", saved(scan(line), "pdf", resolution=200), params={"ocr": 1}).json()
    assert (made["html"], made["meta"]["ocrPages"]) == (f"<p>{line}</p>", 1)


@on_sqlite
def test_an_upload_is_never_served_as_a_page_and_a_bad_one_leaves_nothing(server, user):
    made = upload(user, "page", b"<h1>Hi</h1><script>alert(1)</script>", params={"kind": "html"}).json()
    assert (made["html"], made["title"]) == ("<h1>Hi</h1>", "Hi")
    assert user.get(f"/docs/{made['docId']}/import/source").headers["content-type"] == "text/plain"
    assert upload(user, "a.docx", b"PK\x03\x04 cut").status_code == 400
    foreign = server.user().ok("POST", "/workspaces", {"name": "Theirs"})["id"]
    assert upload(user, "a.txt", b"Words", headers={"X-Workspace-Id": foreign}).status_code == 404
    assert len(user.ok("GET", "/docs")) == 1
