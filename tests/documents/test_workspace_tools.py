"""Folders, chat and the audit log."""

import csv
import io
import json

from tests.harness.crowd import at_once


def folder(team, name, parent=None):
    return team.editor.ok("POST", "/files/folder", {"name": name, "parentId": parent}, headers=team.headers)["id"]


def names(team, client, parent=""):
    tree = client.ok("GET", "/files/tree", params={"parentId": parent}, headers=team.headers)
    return [(node["name"], node["hasChildren"]) for node in tree["nodes"]]


def test_documents_are_filed_in_folders_that_show_only_what_may_be_read(team):
    doc, editor, top = team.doc(), team.editor, folder(team, "Top")
    inner = folder(team, "Inner", top)
    node = editor.ok("POST", "/files/doc", {"docId": doc.id, "name": "Lease", "parentId": inner})
    assert (node["kind"], node["docId"], node["parentId"]) == ("doc", doc.id, inner)
    editor.ok("PATCH", doc.path, {"title": "Deed"})
    assert (names(team, editor, top), names(team, editor, inner)) == ([("Inner", True)], [("Deed", False)])
    assert editor.delete(f"/files/{top}").json()["error"] == "folder_not_empty"
    assert editor.ok("PATCH", f"/files/{inner}", {"name": "Aside", "parentId": None})["parentId"] is None
    assert names(team, editor) == [("Aside", True), ("Top", False)]

    team.close_to_members(doc)
    assert (names(team, editor, inner), editor.status("DELETE", f"/files/{node['id']}")) == ([], 404)
    assert "Lease" not in json.dumps(editor.events(team.id))
    team.owner.ok("DELETE", doc.path)
    assert editor.status("DELETE", f"/files/{inner}") == 204
    team.owner.ok("POST", f"{doc.path}/restore")
    assert names(team, team.owner) == [("Top", False), ("Deed", False)]
    assert [one["name"] for one in editor.ok("GET", "/files/trash", headers=team.headers)] == ["Aside"]
    assert editor.ok("POST", f"/files/{inner}/restore")["name"] == "Aside"


def test_files_outside_a_workspace_are_private(team, user):
    made = user.ok("POST", "/files/folder", {"name": "Mine"})
    assert user.ok("GET", "/files/tree") == {"parentId": None, "nodes": [made]}
    assert team.owner.status("PATCH", f"/files/{made['id']}", {"name": "Ours"}) == 404
    assert team.editor.status("PATCH", f"/files/{folder(team, 'A')}", {"parentId": made["id"]}) == 400


def test_a_folder_cannot_be_moved_into_itself_even_by_two_people_at_once(team):
    outer, other = folder(team, "Outer"), folder(team, "Other")
    for parent in outer, folder(team, "Deep", folder(team, "Inner", outer)):
        refused = team.editor.patch(f"/files/{outer}", json={"name": "Renamed", "parentId": parent})
        assert (refused.status_code, refused.json()["error"]) == (400, "folder_cycle")
    assert names(team, team.editor) == [("Other", False), ("Outer", True)]
    moves = [(team.editor, outer, other), (team.admin, other, outer)]
    statuses = at_once(2, lambda n: moves[n][0].status("PATCH", f"/files/{moves[n][1]}", {"parentId": moves[n][2]}))
    assert (sorted(statuses), len(names(team, team.editor))) == ([200, 400], 1)


def test_chat_is_paged_answered_edited_and_deleted(team):
    path, viewer = f"{team.path}/messages", team.viewer
    posted = [viewer.ok("POST", path, {"content": f"m{number}"}) for number in range(4)]
    assert viewer.ok("GET", path, params={"limit": 2}) == {"messages": posted[2:], "hasMore": True}
    assert viewer.ok("GET", path, params={"before": posted[2]["id"]}) == {"messages": posted[:2], "hasMore": False}
    assert viewer.ok("GET", path, params={"after": posted[0]["id"], "limit": 1})["messages"] == posted[1:2]
    reply = team.owner.ok("POST", path, {"content": "Yes", "replyToId": posted[0]["id"], "mentions": [viewer.id]})
    assert reply["replyToId"] == posted[0]["id"]
    assert viewer.ok("GET", "/notifications", params={"workspaceId": team.id})["notifications"][0]["body"] == "Yes"
    edited = viewer.ok("PATCH", f"/messages/{posted[0]['id']}", {"content": "Well?"})
    assert (edited["content"], bool(edited["editedAt"])) == ("Well?", True)
    assert [viewer.status("DELETE", f"/messages/{posted[1]['id']}") for _ in range(2)] == [204, 404]
    assert viewer.ok("GET", path)["messages"] == [edited, *posted[2:], reply]
    assert {viewer.status("POST", path, body) for body in ({"content": ""}, {"content": "a", "replyToId": 0})} == {400}
    assert team.stranger.status("GET", path) == 403


def test_the_audit_log_gathers_the_workspace_and_its_documents(team):
    doc, owner, path = team.doc(), team.owner, f"{team.path}/audit"
    owner.ok("PATCH", f"{doc.path}/permissions/{team.commenter.id}", {"role": "viewer"})
    owner.ok("DELETE", f"{doc.path}/permissions/{team.commenter.id}")
    owner.ok("DELETE", doc.path), owner.ok("POST", f"{doc.path}/restore")
    owner.ok("DELETE", f"/files/{folder(team, 'Old')}")
    owner.ok("PATCH", f"{team.path}/members/{team.editor.id}", {"role": "viewer"})
    owner.ok("DELETE", f"{team.path}/members/{team.editor.id}")
    entries = team.viewer.ok("GET", path)["entries"]
    assert [entry["action"] for entry in reversed(entries)] == [
        *("workspace:created", *["member:add"] * 3),
        *("doc:create", "doc:permission:grant", "doc:permission:update", "doc:permission:revoke"),
        *("doc:delete", "doc:restore", "folder:create", "folder:delete", "role:change", "member:remove"),
    ]
    [created] = team.viewer.ok("GET", path, params={"action": "doc:create"})["entries"]
    assert (created["actorId"], created["targetId"], created["details"]) == (owner.id, doc.id, {"title": "Lease"})
    assert len(team.viewer.ok("GET", path, params={"targetType": "folder"})["entries"]) == 2

    paged, page = [], {"hasMore": True}
    while page["hasMore"]:
        page = owner.ok("GET", path, params={"limit": 5, "before": paged[-1]["ts"] if paged else ""})
        paged += page["entries"]
    stats = owner.ok("GET", f"{path}/stats")
    assert paged == owner.ok("GET", f"{path}/export")["entries"]
    assert [entry["id"] for entry in paged] == [entry["id"] for entry in entries]
    assert (team.commenter.id in str(paged), team.commenter.id in str(entries)) == (True, False)
    assert (stats["totalCount"], stats["last24h"], stats["byAction"]["member:add"]) == (14, 14, 3)
    team.close_to_members(doc)
    assert "Lease" not in team.viewer.get(path).text + team.admin.get(f"{path}/export").text


def test_the_audit_log_tells_of_comments_suggestions_and_versions(team):
    doc, owner, path = team.doc("<p>a b c d e f</p>"), team.owner, f"{team.path}/audit"
    comment, version = doc.comment(), doc.save_version()
    at = f"/comments/{comment['id']}"
    owner.ok("PATCH", at, {"content": "How?"}), owner.ok("POST", f"{at}/resolve"), owner.ok("POST", f"{at}/reopen")
    owner.ok("DELETE", at)
    first, second, third, *_ = (f"/suggestions/{doc.suggest(word, 'z')}" for word in "abcde")
    owner.ok("PATCH", first, {"comment": "Why"}), owner.ok("POST", f"{first}/accept")
    owner.ok("POST", f"{second}/reject"), owner.ok("DELETE", third)
    owner.ok("POST", f"{doc.path}/suggestions/accept-all")
    doc.suggest("f", "z"), owner.ok("POST", f"{doc.path}/suggestions/reject-all")
    at = f"{doc.path}/versions/{version['id']}"
    owner.ok("PATCH", at, {"name": "First"}), doc.restore(version), owner.ok("DELETE", at)

    counts = {f"comment:{verb}": 1 for verb in ("create", "update", "resolve", "reopen", "delete")}
    counts |= {f"suggestion:{verb}": 1 for verb in ("update", "accept", "reject", "delete", "accept_all", "reject_all")}
    counts |= {f"version:{verb}": 1 for verb in ("rename", "restore", "delete")}
    counts |= {"suggestion:create": 6, "version:create": 2, "member:add": 3, "doc:create": 1, "doc:permission:grant": 1}
    assert owner.ok("GET", f"{path}/stats")["byAction"] == counts | {"workspace:created": 1, "content:edited": 1}
    entries = team.viewer.ok("GET", path)["entries"]
    told = {entry["action"]: (entry["targetType"], entry["targetId"], entry["details"]) for entry in entries}
    assert told["comment:delete"] == ("comment", str(comment["id"]), {"docId": doc.id, "threadId": comment["threadId"]})
    assert told["version:restore"] == ("version", str(version["id"]), {"docId": doc.id, "versionNumber": 1})
    assert told["suggestion:accept_all"] == ("doc", doc.id, {"docId": doc.id, "count": 2})
    team.close_to_members(doc)
    assert team.viewer.ok("GET", path, params={"action": "version:restore"})["entries"][0]["details"] == {}


def test_a_formula_in_a_title_starts_no_cell_of_the_csv(team):
    title = '=HYPERLINK("http://x.example"),+1;=2;@é'
    team.doc(title=title), folder(team, title)
    exported = team.admin.get(f"{team.path}/audit/export?format=csv")
    assert exported.headers["content-type"].startswith("text/csv")
    rows = list(csv.DictReader(io.StringIO(exported.text)))
    assert [json.loads(row["details"]) for row in rows if row["action"] == "doc:create"] == [{"title": title}]
    for delimiter in ",;\t":
        cells = [cell for row in csv.reader(io.StringIO(exported.text), delimiter=delimiter) for cell in row]
        assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]
