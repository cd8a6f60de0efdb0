"""Documents under rollback, erasure and replay."""

from tests.cases.cases import connect_agent
from tests.documents.sockets import Typist, close_code, open_socket
from tests.documents.story import tell_documents
from tests.documents.team import Doc
from tests.harness.waiting import eventually
from tests.trails.test_erasure import holders_of


def test_a_rollback_takes_an_agents_edits_out_and_keeps_a_persons(server, user):
    doc, agent = Doc(user, "<p>Ours</p><p>Theirs</p>"), connect_agent(user)
    for number in range(6):
        doc.put(doc.content["html"].replace("Theirs", f"Theirs a{number}") + f"<p>Added {number}</p>", agent)
        doc.put(doc.content["html"].replace("Ours", f"Ours p{number}"))
    agent.ok("POST", f"/suggestions/{doc.suggest('Theirs', 'Its', agent)}/accept")
    order = {"actor": user.events(doc.id)[-1]["actor"]}
    with open_socket(server, f"/yjs/{doc.id}", user.token) as socket:
        typist = Typist(socket).sync()
        predicted = user.ok("POST", f"/trails/{user.id}/rollback", order | {"dryRun": True})
        assert "Its" in doc.text
        assert user.ok("POST", f"/trails/{user.id}/rollback", order) == predicted
        assert (len(predicted["undone"]), predicted["conflicts"]) == (8, [])
        assert doc.text.split("\n") == [str(block.children[0]) for block in typist.sync().blocks]
    assert doc.text == "Ours p5 p4 p3 p2 p1 p0\nTheirs"


def test_an_agent_that_may_only_read_cannot_type(server, user):
    doc, agent = Doc(user, "<p>a</p>"), connect_agent(user, "read")
    with open_socket(server, f"/yjs/{doc.id}", agent.token) as socket:
        typist = Typist(socket).sync()
        assert (typist.send(typist.draft("b")).sync().denials, doc.text) == (1, "a")


def test_erasing_a_document_reaches_its_snapshot_its_index_and_its_name_in_the_files(server, user):
    member, workspace = server.user(), user.ok("POST", "/workspaces", {"name": "Firm"})["id"]
    doc, marker = Doc(user, workspace=workspace), f"zq{user.id[:8]}qz"
    for number in range(10):
        doc.put(f"<p>{marker} {number}</p>")
    doc.share(member, "viewer"), doc.comment(marker, mentions=[member.id])
    user.ok("POST", "/files/doc", {"docId": doc.id, "name": marker}, headers={"X-Workspace-Id": workspace})
    eventually(lambda: server.sql(f"SELECT 1 FROM compactions WHERE stream = 'content:{doc.id}'"))
    assert user.ok("GET", "/docs/search", params={"q": marker})["results"]
    with open_socket(server, f"/yjs/{doc.id}", member.token) as socket:
        Typist(socket).sync()
        assert member.status("POST", f"/trails/{doc.id}/erase", {}) == 403
        user.ok("POST", f"/trails/{doc.id}/erase", {})
        assert close_code(socket) == 4403
    assert not holders_of(server, marker)
    assert not server.sql(f"SELECT 1 FROM compactions WHERE stream = 'content:{doc.id}'")
    assert member.ok("GET", "/notifications")["notifications"] == []
    assert user.ok("GET", "/files/tree", headers={"X-Workspace-Id": workspace})["nodes"] == []


def test_erasing_an_account_takes_its_remarks_and_private_documents_and_leaves_shared_text(server, user):
    leaver, workspace = server.user(), user.ok("POST", "/workspaces", {"name": "Firm"})["id"]
    user.ok("POST", f"/workspaces/{workspace}/members", {"userId": leaver.id, "role": "editor"})
    doc, marker = tell_documents(server, user, leaver, workspace, "Kept"), f"zq{leaver.id[:8]}qz"
    text, reply = doc.text, doc.comment("Reply", parentId=doc.comment(marker, leaver)["id"])
    Doc(leaver, f"<p>{marker}</p>", marker)
    leaver.ok("POST", f"/workspaces/{workspace}/messages", {"content": marker})
    leaver.ok("POST", f"/trails/{leaver.id}/erase", {})
    assert not holders_of(server, marker)
    assert (doc.text, user.ok("GET", f"/comments/{reply['id']}")) == (text, reply)
    assert user.ok("POST", f"/comments/{reply['id']}/resolve")["ok"]
    assert user.ok("GET", f"/comments/{reply['id']}")["resolvedBy"] == user.id
