import os
from urllib.parse import quote
from uuid import uuid4

MEGABYTE = 2**20


def test_groups_and_documents_are_renamed_moved_and_deleted(case):
    group = case.ok("POST", "/groups")
    assert case.ok("PATCH", f"/groups/{group['id']}", {"name": "Identity"}) == group | {"name": "Identity"}
    document = case.ok("POST", "/docs", {"groupId": group["id"]})
    assert (group["kind"], document["status"]) == ("user", "need")
    assert case.status("DELETE", f"/groups/{group['id']}") == 409

    criterion = case.ok("GET")["groups"][0]["id"]
    moved = {"title": "Passport", "groupId": criterion}
    assert case.ok("PATCH", f"/docs/{document['id']}", moved) == document | moved
    case.ok("DELETE", f"/groups/{group['id']}")
    case.ok("DELETE", f"/docs/{document['id']}")
    assert case.status("DELETE", f"/groups/{criterion}") == 409
    assert case.status("POST", "/docs", {"groupId": group["id"]}) == 400
    assert case.status("PATCH", f"/docs/{document['id']}/status", {"status": "final"}) == 404


def test_a_linked_document_joins_the_group_of_its_source(furnished):
    ids = furnished.ids
    record = {"kind": "record", "trackerId": ids["trackerId"], "recordId": ids["recordId"]}
    for source, name in (record, "Awards / prizes"), ({"kind": "task", "taskId": ids["taskId"]}, "Other evidence"):
        made = furnished.ok("POST", "/docs/linked", {"source": source, "title": "Letter"})["id"]
        state = furnished.state()
        groups = {group["id"]: group["name"] for group in state["groups"]}
        assert (state["docs"][-1]["source"], groups[state["docs"][-1]["groupId"]]) == (source, name)
    assert "source" not in furnished.ok("PUT", f"/docs/{made}/source", {"source": None})
    assert furnished.status("PUT", f"/docs/{made}/source", {"source": {"kind": "task"}}) == 422
    assert furnished.status("PUT", f"/docs/{made}/source", {"source": {"kind": "task", "taskId": str(uuid4())}}) == 404


def test_a_25_mb_file_round_trips_and_is_never_on_disk_in_the_plain(server, case):
    content, name = (b"PLAIN-MARKER" + os.urandom(1012)) * (25 * 1024), 'Diplôme "2020"\r\n.pdf'
    path = f"/docs/{case.document()}/file"
    stored = case.ok("POST", path, content=content, headers={"x-filename": quote(f"../../{name}")})
    assert stored["sizeBytes"] == 25 * MEGABYTE
    assert (stored["filename"], stored["contentType"]) == ('Diplôme "2020".pdf', "application/pdf")

    download = case.send("GET", path)
    assert download.content == content
    assert download.headers["content-disposition"].startswith('attachment; filename="Dipl_me _2020_.pdf"; filename*=')
    files = [file for file in server.data.rglob("*") if file.is_file()]
    assert any(file.name == stored["id"] for file in files)
    assert not [file for file in files if b"PLAIN-MARKER" in file.read_bytes()]

    assert case.status("POST", path, content=content + b"!") == 413
    assert case.status("POST", path, content=b"") == 400
    case.ok("DELETE", path)
    assert (case.status("GET", path), case.status("DELETE", path)) == (404, 404)


def test_an_altered_file_is_never_served(server, case):
    document_id = case.document(file=b"The original")
    [blob] = server.data.rglob(case.ok("GET")["docs"][0]["file"]["id"])
    original = blob.read_bytes()
    blob.write_bytes(original[:-1] + bytes([original[-1] ^ 1]))
    refusal = case.send("GET", f"/docs/{document_id}/file")
    blob.write_bytes(original)
    assert (refusal.status_code, refusal.json()["code"]) == (503, "file_altered")
