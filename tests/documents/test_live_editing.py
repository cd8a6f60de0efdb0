import json
from contextlib import suppress
from functools import partial

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus

from attestary.domain.documents.yjs.protocol import Say
from tests.cases.cases import connect_agent
from tests.documents.sockets import Typist, close_code, heard, open_socket, twin_of
from tests.documents.team import Doc, undo
from tests.harness.waiting import eventually


@pytest.fixture(scope="module")
def twins():
    started = {}
    yield started
    for twin in started.values():
        twin.__exit__()


@pytest.fixture
def twin(server, twins, tmp_path_factory):
    if server not in twins:
        twins[server] = twin_of(server, tmp_path_factory.mktemp("twin")).__enter__()
    return twins[server]


def handshake(server, path, token, **options):
    try:
        with open_socket(server, path, token, **options) as socket:
            return socket.response.status_code
    except InvalidStatus as refused:
        return refused.response.status_code


def yjs(server, doc, person):
    return open_socket(server, f"/yjs/{doc.id}", person.token)


def test_real_clients_on_two_processes_converge_and_survive_a_kill(server, twin, team, editor):
    doc = team.doc("<p>The 😀 fee is ten.</p>")
    ada = editor(server, doc.id, team.owner).connected()
    bob = editor(twin, f"doc-{doc.id}", team.editor).connected()
    for _ in range(20):
        ada("type", 0, 0, "a")
        bob("type", 0, 0, "é")
    eventually(lambda: len(doc.text) == 57)
    ada.shows(text=doc.text), bob.shows(text=doc.text)
    assert sorted(doc.text[:40]) == ["a"] * 20 + ["é"] * 20

    team.owner.ok("POST", f"/suggestions/{doc.suggest('ten', 'six')}/accept")
    accepted = doc.text[:40] + "The 😀 fee is six."
    ada.shows(text=accepted), bob.shows(text=accepted)

    bob("type", 0, 0, "Seen. ")
    ada.shows(text=f"Seen. {accepted}")
    bob("disconnect")  # So that he cannot send it again.
    twin.kill()
    bob("type", 0, 0, "Offline. ")
    twin.start()
    assert twin.client(team.viewer.token).ok("GET", f"{doc.path}/content")["text"] == f"Seen. {accepted}"
    bob.connected()
    ada.shows(text=f"Offline. Seen. {accepted}")
    typed = [event for event in team.owner.events(doc.id) if event["text"] == "Edited the text"]
    assert {event["actor"] for event in typed} == {f"user:{team.owner.id}", f"user:{team.editor.id}"}


def test_a_viewer_sees_edits_and_cursors_but_is_refused(server, twin, team, editor):
    doc = team.doc("<p>Old draft</p>")
    doc.put("<p>Draft</p>")
    owner = editor(server, doc.id, team.owner).connected()
    owner("announce", "Owner")
    viewer = editor(twin, doc.id, team.viewer).connected()
    viewer("announce", "Viewer")
    owner.shows(names=["Owner", "Viewer"]), viewer.shows(names=["Owner", "Viewer"])
    warnings = len(viewer("look")["warnings"])

    viewer("type", 0, 0, "Forged ")
    eventually(lambda: len(viewer("look")["warnings"]) > warnings)
    owner("type", 0, 5, " two")
    viewer.shows(text="Forged Draft two")
    assert doc.text == owner("look")["text"] == "Draft two"
    viewer("disconnect")
    owner.shows(names=["Owner"])


@pytest.mark.parametrize("moment", ["before it connects", "once in sync"])
def test_a_client_that_applies_the_template_itself_ends_with_one_copy(server, team, editor, moment):
    made = team.owner.ok("POST", "/docs/from-template", {"templateId": "meeting-notes"})
    read = partial(team.owner.ok, "GET", f"/docs/{made['doc']['id']}/content")
    first, client = read(), editor(server, made["doc"]["id"], team.owner)
    if moment == "once in sync":
        client.connected()
    client("setContent", made["templateContent"])
    client.connected()("type", 0, 0, "Our ")
    eventually(lambda: read()["html"] == first["html"].replace("<h1>", "<h1>Our "))
    client.shows(text=f"Our {first['text']}")


def test_a_client_that_applies_a_restored_version_itself_ends_with_one_copy(server, team, editor):
    doc = team.doc("<h1>Terms</h1><p>The fee is <strong>ten</strong>.</p><p>Paid monthly.</p>")
    client = editor(server, doc.id, team.owner).connected()
    version, snapshot = doc.save_version(), client("look")["json"]
    doc.put("<h1>Terms</h1><p>The fee is high.</p>")
    client.shows(text=doc.text)("disconnect")
    restored = doc.restore(version).json()
    revision = doc.content["revision"]
    client("setContent", snapshot)
    client.connected()
    eventually(lambda: doc.content["revision"] > revision)
    assert doc.content["html"] == restored["snapshotHtml"]
    client.shows(text=restored["snapshotText"])


def test_a_client_with_edits_of_its_own_is_answered_even_if_it_never_hands_them_in(server, team):
    doc = team.doc("<p>a</p>")
    with yjs(server, doc, team.owner) as socket:
        typist = Typist(socket)
        typist.blocks.append("own")
        assert (len(typist.sync().blocks), doc.text) == (2, "a")


def test_an_edit_made_offline_during_a_restore_is_kept_and_so_is_the_restore(server, team):
    doc = team.doc("<p>One</p><p>ten</p>")
    version = doc.save_version()
    doc.put("<p>One</p><p>six</p>")
    with yjs(server, doc, team.editor) as socket:
        typist = Typist(socket).sync()
        update = typist.draft("No. ")
        doc.restore(version)
        typist.send(update).sync()
    assert doc.text == "No. One\nten"


def test_a_suggestion_follows_a_paragraph_that_an_editor_splits(server, team, editor):
    doc = team.doc("<p>First part. The fee is ten.</p>")
    suggestion, client = doc.suggest("ten", "six"), editor(server, doc.id, team.owner).connected()
    halves = [
        {"type": "paragraph", "content": [{"type": "text", "text": t}]} for t in ("First part. ", "The fee is ten.")
    ]
    client("setContent", {"type": "doc", "content": halves})
    eventually(lambda: "\n" in doc.text)
    team.owner.ok("POST", f"/suggestions/{suggestion}/accept")
    client.shows(text="First part. \nThe fee is six.")


@pytest.mark.parametrize(
    ("retyped", "expected"),
    [
        (
            "The fee for the first full year is ten, due in June.",
            "The fee for the first full year is six, due in June.",
        ),
        ("The price is ten, due on the first of May.", "The price is six, due on the first of May."),
        ("The fee for the first full year is tenfold, due in June.", None),
        ("The price is ten, due in June.", None),
    ],
)
def test_a_suggestion_follows_a_split_while_the_words_on_one_side_stand(server, team, editor, retyped, expected):
    opening = "This opening is long enough to be the half that the editor keeps. "
    doc = team.doc(f"<p>{opening}The fee for the first full year is ten, due on the first of May.</p>")
    suggestion, client = doc.suggest("ten", "six"), editor(server, doc.id, team.owner).connected()
    halves = [{"type": "paragraph", "content": [{"type": "text", "text": text}]} for text in (opening, retyped)]
    client("setContent", {"type": "doc", "content": halves})
    eventually(lambda: "\n" in doc.text)
    status = team.owner.status("POST", f"/suggestions/{suggestion}/accept")
    assert (status, doc.text) == (200 if expected else 409, f"{opening}\n{expected or retyped}")


def test_updates_out_of_order_outlast_compaction_and_reconnecting_adds_no_event(server, team):
    doc = team.doc("<p>a b</p>")
    doc.put("<p>a</p>")
    with yjs(server, doc, team.owner) as socket:
        typist = Typist(socket).sync()
        socket.send(Say.MISSING.message(typist.doc.get_update()))
        typist.sync()
        assert doc.content["revision"] == 2
        first, *rest = [typist.draft(str(number), 1 + number) for number in range(10)]
        for update in rest:
            typist.send(update).sync()
        assert doc.text == "a"
        eventually(lambda: server.sql(f"SELECT 1 FROM compactions WHERE stream = 'content:{doc.id}'"))
        with yjs(server, doc, team.viewer) as late:
            reader = Typist(late).sync()
            typist.send(first).sync()
            assert doc.text == str(reader.sync().blocks[0].children[0]) == "a0123456789"
            assert reader.denials == 0


def test_typing_can_be_undone_after_later_typing(server, team):
    doc = team.doc("<p>fee</p>")
    with yjs(server, doc, team.editor) as socket:
        typist = Typist(socket).sync()
        typist.send(typist.draft("The ")).sync().send(typist.draft(" is due", 7)).sync()
        change = team.owner.events(doc.id)[-2]["change"]
        team.owner.ok("POST", f"/trails/{doc.id}/changes/{change}/undo")
        assert doc.text == str(typist.sync().blocks[0].children[0]) == "fee is due"


@pytest.mark.parametrize(
    "message", [Say.UPDATE.message(b"\x01\x01\x05"), b"\x00\x02\x7f", Say.AWARENESS.message(b"\x09")]
)
def test_an_unreadable_message_closes_its_socket_and_loses_nothing(server, team, message):
    doc = team.doc("<p>a</p>")
    with yjs(server, doc, team.owner) as socket:
        typist = Typist(socket).sync()
        typist.send(typist.draft("b"))
        socket.send(message)
        assert close_code(socket) == 4400
    eventually(lambda: doc.text == "ba")


def test_a_socket_is_refused_without_a_right_and_its_token_is_not_logged(server, team):
    doc = team.doc()
    cookie = {"Cookie": f"session={team.owner.token}"}
    for token, options, code in (
        (None, {}, 4401),
        ("wrong", {}, 4401),
        (team.stranger.token, {}, 4403),
        (f"{team.owner.token}&types=no+commas", {}, 4400),
        (None, {"additional_headers": cookie, "origin": "https://elsewhere.example"}, 4403),
    ):
        with open_socket(server, f"/yjs/{doc.id}", token, **options) as socket:
            assert close_code(socket) == code
        assert handshake(server, f"/workspace/{team.id}", token, **options) == 403
    with open_socket(server, f"/yjs/{doc.id}", None, additional_headers=cookie, origin=server.url) as socket:
        assert Typist(socket).receive() is Say.STATE_VECTOR
    assert handshake(server, "/docs", team.owner.token) == 403
    assert team.stranger.token not in server.log()


def test_losing_access_closes_open_sockets_before_the_next_edit(server, twin, team):
    doc, newcomer = team.doc("<p>a</p>"), server.user()
    doc.share(newcomer, "editor")
    losses = [
        (team.commenter, lambda: team.owner.ok("DELETE", f"{doc.path}/permissions/{team.commenter.id}")),
        (team.viewer, lambda: team.owner.ok("DELETE", f"{team.path}/members/{team.viewer.id}")),
        (team.editor, lambda: team.close_to_members(doc)),
    ]
    for person, lose in losses:
        with yjs(twin, doc, person) as socket:
            Typist(socket).sync()
            lose()
            doc.put(f"<p>Secret {person.id}</p>")
            with pytest.raises(ConnectionClosed, match="4403"):
                socket.recv(20)
    with yjs(twin, doc, newcomer) as socket, open_socket(twin, f"/workspace/{team.id}", team.admin.token) as feed:
        newcomer.ok("POST", "/auth/logout")
        team.owner.ok("DELETE", f"{team.path}/members/{team.admin.id}")
        assert (close_code(socket), close_code(feed)) == (4401, 4403)
    with yjs(twin, doc, team.owner) as socket:
        team.owner.ok("DELETE", doc.path)
        assert close_code(socket) == 4403


def test_a_demoted_editor_keeps_reading_but_cannot_write(server, team):
    doc = team.doc("<p>a</p>")
    with yjs(server, doc, team.editor) as socket:
        typist = Typist(socket).sync()
        doc.share(team.editor, "commenter")
        assert typist.send(typist.draft("b")).sync().denials == 1
    assert doc.text == "a"


def test_workspace_events_reach_the_members_who_may_read_them(server, twin, team):
    doc, secret = team.doc("<p>one two three</p>"), Doc(team.owner, workspace=team.id, title="Secret")
    team.close_to_members(secret)
    with open_socket(twin, f"/workspace/{team.id}", team.viewer.token) as feed:
        secret.comment("Secret")
        secret.put("<p>Secret</p>")
        comment = doc.comment("Look", mentions=[team.viewer.id, team.editor.id])
        team.owner.ok("POST", f"/comments/{comment['id']}/resolve")
        version = doc.save_version(name="First")
        accepted = team.owner.post(f"/suggestions/{doc.suggest('one', '1')}/accept")
        undo(team.owner, doc.id, accepted)
        doc.suggest("two", "2")
        team.owner.ok("POST", f"{doc.path}/suggestions/accept-all")
        doc.restore(version)
        team.owner.ok("PATCH", doc.path, {"title": "Final"})
        team.owner.ok("POST", f"{team.path}/members", {"userId": team.stranger.id, "role": "viewer"})
        message = team.editor.ok("POST", f"{team.path}/messages", {"content": "Done"})
        events = heard(feed, {"type": "message"})
        if all(event.get("action") != "edited" for event in events):
            events += heard(feed, {"type": "doc:updated", "action": "edited", "docId": doc.id})

    assert secret.id not in json.dumps(events)
    events = [event for event in events if event.get("action") != "edited" and event.get("title") != "Lease"]
    assert [f"{event['type']} {event.get('action', '')}".strip() for event in events] == [
        *("comment created", "notification", "comment resolved", "version created"),
        *("suggestion created", "suggestion accepted", "suggestion updated", "suggestion created"),
        *("suggestion accepted_all", "version created", "version restored", "doc:updated renamed"),
        *("workspace:member:added", "message created"),
    ]
    expected = {
        0: {"commentId": comment["id"], "threadId": comment["threadId"], "content": "Look", "authorId": team.owner.id},
        1: {"userId": team.viewer.id, "notificationType": "mention"},
        3: {"versionId": version["id"], "versionNumber": 1, "name": "First", "createdBy": team.owner.id},
        5: {"docId": doc.id, "changeType": "replace", "status": "accepted"},
        8: {"count": 2},
        13: {"messageId": message["id"], "content": "Done", "replyToId": None, "authorId": team.editor.id},
    }
    for place, fields in expected.items():
        assert fields.items() <= events[place].items()


def test_presence_and_typing_cross_processes_under_the_callers_own_name(server, twin, team):
    path, editor = f"/workspace/{team.id}", {"userId": team.editor.id}
    with open_socket(server, path, team.owner.token) as owner:
        with open_socket(twin, path, team.editor.token) as first:
            heard(owner, {"type": "presence", "status": "online", "displayName": "Editor", **editor})
            heard(first, {"type": "presence", "status": "online", "userId": team.owner.id})
            first.send("not json")
            first.send(json.dumps({"type": "presence", "status": "idle"}))
            heard(owner, {"type": "presence", "status": "idle", **editor})
            with open_socket(twin, path, team.editor.token) as second:
                second.send(json.dumps({"type": "typing", "isTyping": True, "userId": team.viewer.id}))
                heard(owner, {"type": "typing", "isTyping": True, **editor})
            assert heard(owner, {"type": "presence", **editor})[-1]["status"] == "idle"
        heard(owner, {"type": "presence", "status": "offline", **editor})


def test_a_revoked_agent_gets_no_last_edit_in(server, twin, team):
    doc, agent = team.doc("<p>a</p>"), connect_agent(team.owner)
    with yjs(twin, doc, agent) as socket:
        typist = Typist(socket).sync()
        edit = typist.draft("b")
        team.owner.ok("DELETE", f"/api/auth/agent-tokens/{agent.id}")
        with suppress(ConnectionClosed):
            typist.send(edit)
        assert close_code(socket) == 4401
    assert doc.text == "a"
