import random

from tests.documents.team import Doc, undo


def test_each_kind_of_change_is_undone_and_redone(server, team):
    doc, annex, owner = team.doc("<p>one two three</p>"), team.doc(), team.owner
    comment, suggestion, version = doc.comment()["id"], doc.suggest("two", "2"), doc.save_version()["id"]
    folder, other = (owner.ok("POST", "/files/folder", {"name": name}, headers=team.headers)["id"] for name in "AB")
    message = owner.ok("POST", f"{team.path}/messages", {"content": "a"})["id"]
    guest, insertion = team.commenter.id, {"changeType": "insert", "fromPos": 0, "toPos": 0, "proposedText": "0 "}
    views = [
        doc.path + part for part in ("", "/content", "/permissions", "/comments", "/suggestions", "/versions", "/links")
    ]
    views += ["/files/tree", f"/files/tree?parentId={folder}", f"{team.path}/messages"]

    def timeless(value):
        if isinstance(value, dict):
            changing = ("At", "revision", "requestId")
            return {key: timeless(inner) for key, inner in value.items() if not key.endswith(changing)}
        return [timeless(inner) for inner in value] if isinstance(value, list) else value

    def state():
        return [timeless(reader.get(view, headers=team.headers).json()) for view in views]

    reader = server.client(owner.token, checked=False)
    after = state()

    for method, path, body in [
        ("PATCH", doc.path, {"title": "Deed"}),
        ("POST", f"{doc.path}/permissions", {"userId": team.stranger.id, "role": "viewer"}),
        ("PATCH", f"{doc.path}/permissions/{guest}", {"role": "editor"}),
        ("DELETE", f"{doc.path}/permissions/{team.stranger.id}", None),
        ("PATCH", f"{doc.path}/workspace-access", {"workspaceAccess": "none"}),
        ("POST", f"{doc.path}/comments", {"content": "b", "parentId": comment, "mentions": [guest]}),
        ("PATCH", f"/comments/{comment}", {"content": "c"}),
        ("POST", f"/comments/{comment}/resolve", None),
        ("POST", f"/comments/{comment}/reopen", None),
        ("DELETE", f"/comments/{comment}", None),
        ("PATCH", f"/suggestions/{suggestion}", {"comment": "d"}),
        ("POST", f"/suggestions/{suggestion}/accept", None),
        ("DELETE", f"/suggestions/{suggestion}", None),
        ("POST", f"{doc.path}/suggestions", insertion),
        ("POST", f"{doc.path}/suggestions/reject-all", None),
        ("PUT", f"{doc.path}/content", {"html": "<h1>one</h1><ul><li><b>three</b> four</li></ul>"}),
        ("POST", f"{doc.path}/restore-version", {"versionId": version, "currentHtml": "", "currentText": ""}),
        ("PATCH", f"{doc.path}/versions/{version}", {"name": "e"}),
        ("DELETE", f"{doc.path}/versions/{version}", None),
        ("POST", f"{doc.path}/links", {"toDocId": annex.id}),
        ("PUT", f"{doc.path}/links/sync", {"links": []}),
        ("POST", "/files/doc", {"docId": doc.id, "name": "f", "parentId": folder}),
        ("PATCH", f"/files/{other}", {"name": "g", "parentId": folder}),
        ("DELETE", f"/files/{other}", None),
        ("POST", "/files/folder", {"name": "h"}),
        ("PATCH", f"/messages/{message}", {"content": "i"}),
        ("DELETE", f"/messages/{message}", None),
        ("DELETE", doc.path, None),
    ]:
        trail, before = team.id if path.startswith(("/files", "/messages")) else doc.id, after
        done = owner.request(method, path, json=body, headers=team.headers)
        after = state()
        undone = undo(owner, trail, done)
        assert after != before == state(), (path, undone.text)
        assert undo(owner, trail, undone).is_success
        assert state() == after, path


def test_a_later_change_blocks_an_undo_only_where_they_meet(team):
    doc, owner = team.doc("<p>The fee is ten.</p><p>Paid monthly.</p>"), team.owner
    first = doc.put("<p>The fee is six pounds.</p><p>Paid monthly.</p>")
    doc.put("<p>The fee is six pounds.</p><p>Paid weekly.</p>", team.editor)
    later = doc.put("<p>The fee is six whole pounds.</p><p>Paid weekly.</p>", team.editor)
    doc.put("<p>The fee is six whole pounds.</p><p>Paid weekly, in cash.</p>", team.editor)
    blocked = undo(owner, doc.id, first)
    assert (blocked.status_code, blocked.json()["blockedBy"]) == (409, later.headers["attestary-change"])
    assert undo(owner, doc.id, later).is_success
    assert undo(owner, doc.id, first).is_success
    assert doc.text == "The fee is ten.\nPaid weekly, in cash."

    asked = owner.post(f"{doc.path}/comments", json={"content": "a"})
    doc.comment(parentId=asked.json()["id"])
    made = owner.post("/files/folder", json={"name": "A"}, headers=team.headers)
    owner.ok("POST", "/files/folder", {"name": "B", "parentId": made.json()["id"]})
    assert undo(owner, doc.id, asked).status_code == undo(owner, team.id, made).status_code == 409


def test_undoing_a_creation_trashes_the_document(team):
    made = team.owner.post("/docs/from-template", json={"templateId": "prd"})
    doc_id = made.json()["doc"]["id"]
    content = team.owner.ok("GET", f"/docs/{doc_id}/content")
    undone = undo(team.owner, doc_id, made)
    assert team.owner.status("GET", f"/docs/{doc_id}") == 404
    assert undo(team.owner, doc_id, undone).is_success
    assert team.owner.ok("GET", f"/docs/{doc_id}/content")["html"] == content["html"]


def test_an_undo_needs_the_right_to_make_the_inverse_change(team):
    doc, guest = team.doc(), team.commenter
    edit, grant = doc.put("<p>a</p>"), doc.share(team.stranger, "viewer")
    removal = team.editor.delete(f"/comments/{doc.comment(client=guest)['id']}")
    for person, change in (guest, edit), (team.editor, grant), (guest, removal), (team.viewer, removal):
        assert undo(person, doc.id, change).status_code == 403
    private = Doc(team.owner)
    assert undo(team.editor, private.id, private.put("<p>a</p>")).status_code == 404


def test_one_persons_saves_can_be_taken_out_from_among_anothers(team):
    dice, doc = random.Random(1), team.doc("<p>Ours:</p><p>Theirs:</p>")
    lines, theirs = [(True, "Ours:"), (False, "Theirs:")], []
    for number in range(30):
        is_ours = number % 2 == 0
        at = dice.choice([at for at, (ours, _) in enumerate(lines) if ours == is_ours])
        if dice.random() < 0.5:
            lines.insert(dice.randint(0, len(lines)), (is_ours, f"Line{number} added"))
        else:
            lines[at] = is_ours, f"{lines[at][1]} word{number}"
        saved = doc.put("".join(f"<p>{text}</p>" for _, text in lines), team.owner if is_ours else team.editor)
        theirs += [] if is_ours else [saved]
    for saved in reversed(theirs):
        assert undo(team.owner, doc.id, saved).status_code == 200
    expected = [text if ours else "Theirs:" for ours, text in lines if ours or text.startswith("Theirs:")]
    assert doc.text.split("\n") == expected
