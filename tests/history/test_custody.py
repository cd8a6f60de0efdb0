"""Recorded reads, erasure's trace, legal holds, assents, and what is withheld."""

import io

import pytest
from pypdf import PdfReader

from tests.cases.cases import connect_agent, furnished_case
from tests.documents.team import PNG, Doc, undo
from tests.history.reading import changes, diffs_of, latest, report
from tests.trails import outside_verifier
from tests.trails.bundles import bundle_of, key_of, members_of


def all_views(client, trail):
    """Everything that this caller can learn of a trail's history, as bytes."""
    views = [client.get(f"/trails/{trail}/{view}").content for view in ("events", "changes", "report?format=jsonl")]
    outside_verifier.verify(bundle := bundle_of(client, trail), key_of(client.server))
    return b"".join([*views, *members_of(bundle).values()])


def test_downloads_are_recorded_even_for_an_agent_that_may_only_read(user):
    case, agent = furnished_case(user), connect_agent(user, "read", name="Reader bot")
    for path, text in [
        (f"{case.path}/docs/{case.ids['docId']}/file", "Downloaded the evidence “scan.pdf”"),
        (f"/trails/{case.id}/report", "Downloaded the report of changes, as CSV"),
        (f"/workspaces/{case.id}/audit/export", "Downloaded the audit log, as JSON"),
        (f"/trails/{case.id}/bundle", "Downloaded the whole history, as a bundle"),
    ]:
        assert agent.get(path).status_code == 200
        recorded = latest(user, case.id)
        assert (recorded["text"], recorded["actorName"], recorded["undoable"]) == (text, "Reader bot", False)
    assert not any(item.get("unreviewed") for item in case.ok("GET", "/events"))


def test_an_export_and_its_download_are_both_recorded(shared_servers):
    doc = Doc(user := shared_servers(None).user(), "<p>Terms</p>")
    name = user.ok("POST", f"{doc.path}/export/docx", {"html": "<p>Terms</p>"})["file"]["filename"]
    assert user.get(f"{doc.path}/exports/docx/{name}").status_code == 200
    downloaded, exported, *_ = changes(user, doc.id)
    assert (exported["text"], downloaded["text"]) == (f"Exported the file “{name}”", f"Downloaded the file “{name}”")
    assert diffs_of(exported)[0][3] == diffs_of(downloaded)[0][3]


def test_an_erasure_leaves_who_when_and_which_id_and_no_content(team):
    doc = Doc(team.editor, "<p>Zebrawood</p>", "Zebrawood", team.id)
    team.editor.ok("POST", "/files/doc", {"docId": doc.id, "name": "Zebrawood filed"}, headers=team.headers)
    team.editor.ok("POST", f"/trails/{doc.id}/erase", {})
    [entry] = team.admin.ok("GET", f"{team.path}/audit", params={"action": "doc:permanent_delete"})["entries"]
    assert (entry["actorId"], entry["targetId"], entry["text"][:17]) == (team.editor.id, doc.id, "Erased a document")
    assert [change["actorName"] for change in changes(team.viewer, team.id, thing=doc.id, type="custody")] == ["Editor"]
    assert b"Zebrawood" not in all_views(team.owner, team.id) + team.owner.get(f"{team.path}/audit/export").content


def test_a_legal_hold_refuses_every_erasure_that_would_reach_into_the_workspace(server, team, user):
    team.owner.ok("POST", f"{team.path}/members", {"userId": user.id, "role": "editor"})
    doc, elsewhere, path = Doc(user, "<p>Kept</p>", workspace=team.id), Doc(user), f"{team.path}/hold"
    doc.comment("Kept too")
    assert team.admin.status("PUT", path, {"reason": "Claim 24-117"}) == 403
    assert connect_agent(team.owner).status("PUT", path, {"reason": "Claim 24-117"}) == 403
    placed = team.owner.put(path, json={"reason": "Claim 24-117"})
    assert (placed.json()["reason"], undo(team.owner, team.id, placed).status_code) == ("Claim 24-117", 409)
    assert team.viewer.ok("GET", path) == placed.json() | {"reason": None}

    for eraser, trail in (user, doc.id), (user, user.id), (team.owner, team.id), (team.owner, team.owner.id):
        for order in {"dryRun": True}, {}:
            refusal = eraser.post(f"/trails/{trail}/erase", json=order)
            assert (refusal.status_code, refusal.json()["error"]) == (409, "legal_hold")
    assert "legal hold" in server.cli("admin", "erase", user.email).stderr
    assert (doc.text, elsewhere.text) == ("Kept", "")
    user.ok("POST", f"/trails/{elsewhere.id}/erase", {})

    team.owner.ok("DELETE", path)
    user.ok("POST", f"/trails/{user.id}/erase", {})
    erased, lifted, *_ = changes(team.owner, team.id)
    assert (lifted["text"], "erased an account" in erased["text"]) == ("Lifted the legal hold", True)


@pytest.mark.sqlite_only
def test_what_is_deleted_is_withheld_from_those_who_cannot_bring_it_back(team):
    doc, secret = team.doc("<p>one two</p>"), Doc(team.owner, title="Zebrawood plan")
    comment = doc.comment("Zebrawood first", team.commenter)
    team.commenter.ok("PATCH", f"/comments/{comment['id']}", {"content": "Zebrawood second"})
    image = team.owner.ok("POST", f"{doc.path}/images", files={"image": PNG + b"Zebrawood"})["filename"]
    message = team.editor.ok("POST", f"{team.path}/messages", {"content": "Zebrawood"})
    team.owner.ok("POST", f"{doc.path}/links", {"toDocId": secret.id, "linkText": "Zebrawood link"})
    assert b"Zebrawood first" in all_views(team.viewer, doc.id)
    deletion = team.owner.delete(f"/comments/{comment['id']}")
    team.owner.ok("DELETE", f"/suggestions/{doc.suggest('one', 'Zebrawood')}")
    team.owner.ok("DELETE", f"{doc.path}/versions/{doc.save_version(name='Zebrawood')['id']}")
    team.owner.ok("DELETE", f"{doc.path}/images/{image}")
    team.editor.ok("DELETE", f"/messages/{message['id']}")

    audit = team.viewer.get(f"{team.path}/audit").content
    assert "Zebrawood" not in team.viewer.get(f"{doc.path}/comments?includeDeleted=true").text
    assert "Zebrawood" in team.commenter.get(f"{doc.path}/comments?includeDeleted=true").text
    assert b"Zebrawood" not in all_views(team.viewer, doc.id) + all_views(team.viewer, team.id) + audit
    assert changes(team.viewer, doc.id, q="Zebrawood") == []
    assert "Added a comment that is now deleted" in [change["text"] for change in changes(team.viewer, doc.id)]
    for person in team.commenter, team.editor:
        assert b"Zebrawood first" in all_views(person, doc.id)
    assert undo(team.owner, doc.id, deletion).is_success
    assert b"Zebrawood first" in all_views(team.viewer, doc.id)


@pytest.mark.sqlite_only
def test_private_notes_are_in_no_report_and_a_removed_file_in_no_readers_bundle(server, user):
    case, reader = furnished_case(user), server.user()
    case.ok("POST", "/people", {"email": reader.email, "role": "reader"})
    assert b"File Marker" in all_views(reader, case.id)
    case.ok("DELETE", f"/docs/{case.ids['docId']}/file")
    seen = all_views(reader, case.id)
    assert (b"File Marker" in seen, b"Private Marker" in seen, b"Prize Marker" in seen) == (False, False, True)
    assert len(changes(user, case.id, q="Private Marker notes")) == 1
    shared = [
        report(user, case.id),
        report(user, case.id, "csv"),
        user.ok("GET", f"/workspaces/{case.id}/audit/export"),
    ]
    assert "Private Marker" not in str(shared)


@pytest.mark.sqlite_only
def test_a_closed_document_is_in_the_report_without_its_words(team):
    doc = team.doc("<p>Zebrawood</p>", "Zebrawood")
    team.owner.ok("POST", "/files/doc", {"docId": doc.id, "name": "Zebrawood filed"}, headers=team.headers)
    team.close_to_members(doc)
    seen = report(team.admin, team.id)
    assert (doc.id in {change["trail"] for change in seen}, "Zebrawood" in str(seen)) == (True, False)


@pytest.mark.sqlite_only
def test_an_assent_is_to_one_hash_by_a_person_for_good_and_the_report_shows_it(team):
    doc = team.doc("<p>Terms</p>")
    version = doc.save_version()
    path, right = f"{doc.path}/versions/{version['id']}/assents", {"snapshotHash": version["snapshotHash"]}
    assert team.viewer.post(path, json={"snapshotHash": "0" * 64}).json()["error"] == "hash_mismatch"
    assert (team.stranger.status("POST", path, right), connect_agent(team.viewer).status("POST", path, right)) == (
        404,
        403,
    )
    given = team.viewer.post(path, json=right)
    assert team.viewer.ok("POST", path, right) == given.json() == team.owner.ok("GET", path)
    assert [one["name"] for one in given.json()["assents"]] == ["Viewer"]
    assert "not a qualified electronic signature" in given.json()["notice"]
    assert undo(team.viewer, doc.id, given).status_code == 409
    [told] = report(team.owner, team.id, type="assents")
    assert diffs_of(told) == [("version 1", "SHA-256", None, version["snapshotHash"].removeprefix("sha256:"))]
    first_page = PdfReader(io.BytesIO(report(team.owner, team.id, "pdf", type="assents"))).pages[0].extract_text()
    assert "not a qualified electronic signature" in " ".join(first_page.split())


@pytest.mark.sqlite_only
def test_a_rollback_that_is_tied_to_its_preview_does_that_or_nothing(user):
    case, agent = furnished_case(user), connect_agent(user)
    task = case.seen_by(agent).task("Shown")
    path, order = f"/trails/{case.id}/rollback", {"actor": latest(user, case.id)["actor"]}
    preview = user.ok("POST", path, order | {"dryRun": True})
    case.seen_by(agent).task("Not shown")
    before = case.state()
    assert user.post(path, json=order | {"preview": preview}).json()["error"] == "preview_outdated"
    assert case.state() == before
    case.ok("PUT", f"/tasks/{task['id']}", {"title": "Adopted"})
    preview = user.ok("POST", path, order | {"dryRun": True})
    assert "Renamed the task “Shown” to “Adopted”" in preview["conflicts"][0]["reason"]
    assert user.ok("POST", path, order | {"preview": preview}) == preview
    assert [task["title"] for task in case.ok("GET")["tasks"]] == ["Task Marker", "Adopted"]
