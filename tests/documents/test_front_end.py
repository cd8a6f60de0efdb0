"""What the documents contract's own front end needs on the wire: first of any server, then under its profile."""

import time
from io import BytesIO

import docx
import pytest
from pypdf import PdfReader

from tests.accounts.admission import invite, new_address
from tests.conversion.samples import picture
from tests.documents.sockets import Typist, close_code, heard, open_socket
from tests.documents.team import Doc, undo
from tests.documents.test_live_editing import handshake
from tests.fakes.ai import Says
from tests.harness.server import PASSWORD, Server

DEFAULT = {"headers": {"X-Workspace-Id": "default"}}
SITE = "https://docs.example"


def default_of(user):
    return user.ok("GET", "/workspaces/default")["id"]


def test_default_names_the_callers_default_workspace(server, user):
    workspace = default_of(user)
    made = [user.ok("POST", "/docs", {}, **DEFAULT) for _ in range(2)]
    batch = user.ok("POST", "/batch", {"operations": [{"method": "POST", "path": "/docs"}]}, **DEFAULT)
    assert [one["workspaceId"] for one in (*made, batch["results"][0]["body"])] == [workspace] * 3
    assert len(user.ok("GET", "/docs", **DEFAULT)) == 3
    with open_socket(server, "/workspace/default", user.token) as socket:
        user.ok("POST", f"/workspaces/{workspace}/messages", {"content": "Hello"})
        assert heard(socket, {"type": "message"})[-1]["content"] == "Hello"
    user.ok("DELETE", f"/workspaces/{workspace}")
    assert user.post("/docs", **DEFAULT).json()["error"] == "no_workspace"


@pytest.mark.sqlite_only
def test_field_detection_is_announced_with_its_count_and_its_proof(server, user, ai):
    doc = Doc(user, workspace=default_of(user))
    ai.script.append(Says('{"fields": [{"type": "amount", "value": "$5", "confidence": 1}]}'))
    with open_socket(server, "/workspace/default", user.token) as socket:
        found = user.ok("POST", f"{doc.path}/ai/detectFields", {"text": "Pay $5"})
        events = heard(socket, {"type": "ai_job", "phase": "finished"})
        if all(one["type"] != "proof_added" for one in events):
            events += heard(socket, {"type": "proof_added"})
    started, finished = (one for one in events if one["type"] == "ai_job")
    assert (started["phase"], started["kind"], finished["meta"]["fieldCount"]) == ("started", "detectFields", 1)
    [proof] = (one for one in events if one["type"] == "proof_added")
    assert (proof["docId"], f"sha256:{proof['sha256']}") == (doc.id, found["proofHash"])


@pytest.mark.sqlite_only
def test_exports_follow_the_layout_and_the_watch_summaries_count_them(user, ai):
    doc, html = Doc(user), {"html": "<p>Body</p>"}
    footer = {"enabled": True, "content": "<b>Draft</b> #1", "showPageNumbers": True}
    layout = {"pageSize": "legal", "orientation": "landscape", "margins": {"left": 50.8}, "footer": footer}
    user.ok("PATCH", f"{doc.path}/layout", layout | {"header": {"enabled": True, "content": "Lease"}})
    [page] = PdfReader(BytesIO(user.post(f"{doc.path}/export/pdf", json=html).content)).pages
    assert (page.mediabox.width, page.mediabox.height) == (1008, 612)
    assert sorted(page.extract_text().splitlines()) == ["Body", "Draft #1 · 1", "Lease"]
    name = user.ok("POST", f"{doc.path}/export/docx", html)["file"]["filename"]
    [section] = docx.Document(BytesIO(user.get(f"{doc.path}/exports/docx/{name}").content)).sections
    assert (section.page_width.inches, section.left_margin.inches, section.header.paragraphs[0].text) == (
        14,
        2,
        "Lease",
    )

    user.ok("POST", f"{doc.path}/ai/compose", {"prompt": "Write"})
    exports, composed = (user.ok("GET", f"/ai/watch/{name}-summary") for name in ("exports", "compose"))
    assert {"total": 2, "pass": 2, "fail": 0, "miss": 0}.items() <= exports.items()
    assert exports["byKind"]["pdf"] == {"total": 1, "pass": 1, "fail": 0, "miss": 0}
    assert {"total": 1, "pass": 1, "drift": 0, "miss": 0, "rerun": False}.items() <= composed.items()
    assert user.ok("GET", f"/ai/watch/exports-summary?docId={Doc(user).id}")["total"] == 0


def test_a_layout_is_sanitised_changed_in_part_and_undone(team):
    path = f"{(doc := team.doc()).path}/layout"
    usual = team.viewer.ok("GET", path)
    changed = team.editor.patch(path, json={"header": {"enabled": True, "content": '<b onclick="x()">Top</b>'}})
    assert team.viewer.ok("GET", path) == usual | {"header": {"enabled": True, "content": "<b>Top</b>", "height": 15}}
    assert [one.status("PATCH", path, {"pageSize": "a4"}) for one in (team.viewer, team.stranger)] == [403, 404]
    assert team.editor.status("PATCH", path, {"margins": {"top": -1}}) == 400
    undo(team.editor, doc.id, changed)
    assert team.viewer.ok("GET", path) == usual


def test_a_version_is_restored_by_its_id_alone(team):
    doc = team.doc("<p>First</p>")
    version = doc.save_version()
    doc.put("<p>Second</p>")
    body = {"fromVersionId": version["id"], "backupName": "Backup"}
    assert team.viewer.status("POST", f"{doc.path}/versions/restore", body) == 403
    assert team.editor.ok("POST", f"{doc.path}/versions/restore", body)["snapshotText"] == doc.text == "First"
    backup = team.owner.ok("GET", f"{doc.path}/versions")["versions"][0]
    kept = team.owner.ok("GET", f"{doc.path}/versions/{backup['id']}")
    assert (kept["name"], kept["snapshotText"]) == ("Backup", "Second")


@pytest.mark.sqlite_only
def test_only_what_is_in_the_trash_is_deleted_for_ever(team):
    doc, folder = team.doc(), team.owner.ok("POST", "/files/folder", {"name": "Old"}, headers=team.headers)
    for path in doc.path, f"/files/{folder['id']}":
        assert team.owner.status("DELETE", f"{path}/permanent") == 409
        team.owner.ok("DELETE", path)
        assert team.editor.status("DELETE", f"{path}/permanent") in (403, 404)
        assert team.owner.status("DELETE", f"{path}/permanent") == 204
        assert team.owner.status("POST", f"{path}/restore") == 404
    assert [team.owner.ok("GET", f"/{kind}/trash", headers=team.headers) for kind in ("docs", "files")] == [[], []]
    actions = {entry["action"] for entry in team.owner.ok("GET", f"{team.path}/audit")["entries"]}
    assert {"doc:permanent_delete", "file:permanent_delete"} <= actions


def test_maintenance_closes_all_but_what_tells_of_the_server(start_server):
    server = start_server(ATTESTARY_MAINTENANCE="on")
    anyone = server.client()
    refusal = anyone.post("/auth/login", json={"email": "ada@example.org", "password": PASSWORD})
    assert (refusal.status_code, refusal.json()["error"], refusal.headers["retry-after"]) == (503, "maintenance", "60")
    assert (anyone.ok("GET", "/auth/status")["maintenanceMode"], anyone.status("GET", "/health/ready")) == (True, 200)
    with open_socket(server, "/yjs/any", "token") as socket:
        assert close_code(socket) == 1013
    assert server.stop() == 0


@pytest.fixture(scope="module")
def profiled(tmp_path_factory, mailbox, ai_server):
    settings = {"ATTESTARY_CLIENT_PROFILE": "documents-web", "ATTESTARY_PUBLIC_URL": f"{SITE}:443/", **ai_server.env()}
    with Server(tmp_path_factory.mktemp("profiled"), workers=1, SMTP_URL=mailbox.url, **settings) as running:
        yield running.user()


def test_the_cookie_works_from_the_public_origin_whatever_the_host(profiled):
    server, cookie = profiled.server, {"Cookie": f"session={profiled.token}"}
    origins = SITE, "http://docs.example", f"{SITE}:8443", f"{SITE}.evil.example"
    statuses = [server.client().status("POST", "/docs", {}, headers=cookie | {"Origin": one}) for one in origins]
    assert statuses == [201, 403, 403, 403]
    credentials = {"email": profiled.email, "password": PASSWORD}
    assert (
        "Secure"
        in server.client().post("/auth/login", json=credentials, headers={"Origin": SITE}).headers["set-cookie"]
    )


def test_under_the_profile_a_socket_with_only_the_cookie_has_the_front_ends_types(profiled):
    doc, cookie = Doc(profiled, "<p><u>Under</u></p>"), {"Cookie": f"session={profiled.token}"}
    path = f"/yjs/doc-{doc.id}"
    for token, expected in (None, "Under"), (profiled.token, "<underline>Under</underline>"):
        with open_socket(profiled.server, path, token, additional_headers=cookie, origin=SITE) as socket:
            assert str(Typist(socket).sync().blocks[0].children[0]) == expected
    assert handshake(profiled.server, path, None, origin=SITE) == 403


def test_under_the_profile_lists_are_wrapped_and_times_are_in_milliseconds(profiled, ai):
    workspace = profiled.ok("GET", "/workspaces")["workspaces"][0]
    [member] = profiled.ok("GET", f"/workspaces/{workspace['id']}/members")["members"]
    doc = Doc(profiled)
    profiled.ok("POST", f"{doc.path}/ai/compose", {"prompt": "Write"})
    times = [
        workspace["createdAt"],
        member["joinedAt"],
        profiled.ok("POST", f"{doc.path}/provenance", {"action": "import:apply"})["ts"],
        profiled.ok("GET", f"{doc.path}/provenance")[0]["ts"],
        profiled.ok("GET", "/ai/watch/events")["events"][0]["ts"],
    ]
    assert times == pytest.approx([time.time() * 1000] * 5, abs=3_600_000)


def test_under_the_profile_a_diff_takes_two_ids(profiled):
    Doc(profiled).save_version()
    doc = Doc(profiled, "<p>First</p>")
    first, _, second = doc.save_version(), doc.put("<p>Second</p>"), doc.save_version()
    diff = profiled.ok("GET", f"{doc.path}/versions/{second['id']}/diff?compareWith={first['id']}")
    assert (diff["fromVersion"], diff["toVersion"], diff["additions"]) == (1, 2, 1)


def test_under_the_profile_an_import_is_fitted_and_its_files_lie_under_api(profiled):
    word = docx.Document()
    word.add_paragraph().add_run("Under").underline = True
    word.add_picture(BytesIO(picture()))
    word.save(file := BytesIO())
    made = profiled.post("/docs/import?kind=docx", files={"file": ("a.docx", file.getvalue())}).json()
    path = f"/docs/{made['docId']}"
    assert made["html"].startswith(f'<p>Under</p><img src="/api{path}/images/')
    assert made["meta"]["warnings"] == ["The editor has no `underline`, so its text is plain in 1 place."]
    assert profiled.ok("GET", path)["workspaceId"] == default_of(profiled)
    assert profiled.ok("GET", f"{path}/import/meta")["sourceUrl"] == f"/api{path}/import/source"
    assert profiled.post(f"{path}/images", files={"image": picture()}).json()["url"].startswith(f"/api{path}/images/")

    base = profiled.post("/docs/import?mode=word&types=image", files={"file": ("a.docx", file.getvalue())}).json()
    assert ("<u>Under</u>" in base["html"], "`underline`" in base["meta"]["warnings"][-1]) == (True, True)


def test_under_the_profile_a_mailed_invite_opens_the_front_end(profiled, mailbox):
    invite(profiled, email := new_address())
    assert f"{SITE}:443/invite/ey" in mailbox.wait_for(email).get_content()
