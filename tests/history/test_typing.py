"""Runs of typing, and blame."""

from contextlib import ExitStack

import pytest
from pycrdt import XmlElement, XmlText

from attestary.domain.documents.content.events import ContentEdited
from attestary.domain.log.header import Header
from attestary.domain.log.read_model import Entry
from attestary.projections.history.changes import _gathered
from tests.cases.cases import connect_agent
from tests.documents.sockets import Typist, open_socket
from tests.documents.team import Doc, undo, units
from tests.history.reading import changes, diffs_of, latest, report


@pytest.fixture
def typist(server):
    with ExitStack() as sockets:
        yield lambda doc, who: Typist(
            sockets.enter_context(open_socket(server, f"/yjs/{doc.id}", who.token, max_queue=None))
        ).sync()


def act(typist, deed):
    typist.sync()
    known = typist.doc.get_state()
    with typist.doc.transaction():
        deed(typist.blocks)
    typist.send(typist.doc.get_update(known)).sync()


def press(typist, keys, block=0):
    for key in keys:
        act(typist, lambda blocks, key=key: (text := blocks[block].children[0]).insert(len(text), key))


def blamed(doc, field="actorName"):
    text = doc.text.encode("utf-16-le")
    ranges = doc.client.ok("GET", f"{doc.path}/blame")["ranges"]
    assert [0, *(one["to"] for one in ranges)] == [*(one["from"] for one in ranges), units(doc.text)]
    return [(text[2 * one["from"] : 2 * one["to"]].decode("utf-16-le"), one.get(field)) for one in ranges]


def test_two_people_typing_at_once_have_one_entry_each_which_is_undone_and_redone_as_one(team, typist):
    doc = team.doc("<p>Rent:</p><p>Term:</p>")
    owner, editor = typist(doc, team.owner), typist(doc, team.editor)
    for mine, theirs in zip(" monthly", " a yearx", strict=True):
        press(owner, mine), press(editor, theirs, block=1)
    act(editor, lambda blocks: blocks[1].children[0].__delitem__(len("Term: a year")))
    theirs, mine, earlier, *_ = changes(team.owner, doc.id)
    assert (mine["text"], theirs["text"]) == ("Typed “monthly”", "Typed “a year”")
    assert earlier["types"] == ["document.permission_set"]
    assert diffs_of(theirs) == [("document “Lease”", "text", "Term:", "Term: a year")]
    assert [len(mine["changes"]), len(theirs["changes"])] == [8, 9]
    assert report(team.owner, team.id)[-2:] == [mine, theirs]
    page = team.owner.ok("GET", f"/trails/{doc.id}/changes", params={"limit": 1})
    assert page["changes"] + changes(team.owner, doc.id, before=page["next"], limit=1) == [theirs, mine]

    path = f"/trails/{doc.id}/changes/{mine['change']}/undo"
    assert team.viewer.status("POST", path) == 403
    undone = team.owner.post(path)
    assert doc.text == "Rent:\nTerm: a year"
    taken_back, _, mine, *_ = changes(team.owner, doc.id)
    assert (taken_back["text"].endswith(": deleted “monthly”"), mine["undoneBy"]) == (True, taken_back["change"])
    assert team.owner.post(path).json()["error"] == "already_undone"
    redone = undo(team.owner, doc.id, undone)
    assert (redone.status_code, doc.text) == (200, "Rent: monthly\nTerm: a year")
    assert (team.owner.status("POST", path), doc.text) == (200, "Rent:\nTerm: a year")


def test_the_undo_of_a_run_takes_only_the_keystrokes_that_were_shown(user, typist):
    doc = Doc(user, "<p>A</p>")
    press(mine := typist(doc, user), "bc")
    shown = latest(user, doc.id)
    press(mine, "d")
    user.ok("POST", f"/trails/{doc.id}/changes/{shown['change']}/undo")
    assert doc.text == "Ad"
    assert "Partly undone by Ada" in changes(user, doc.id)[1]["text"]
    assert user.status("POST", f"/trails/{doc.id}/changes/{shown['changes'][0]}..none/undo") == 404


def test_a_pause_ends_a_run():
    def key(index, minute):
        header = Header("t", index, "s", index, "", 1, f"2027-01-01T09:{minute:02}:00.000000Z", "a", str(index), "")
        return Entry(header, ContentEdited(b"", "typing"))

    runs = _gathered(key(index, minute) for index, minute in enumerate([0, 2, 4, 7, 8]))
    assert [len(run) for run in runs] == [3, 2]


def test_blame_gives_each_range_to_its_writer_and_its_change(team):
    doc, agent = team.doc("<p>Pay 😀 five now.</p>"), connect_agent(team.editor, name="Drafter")
    first = changes(team.owner, doc.id, type="content")[0]["change"]
    second = doc.put("<p>Pay 😀 ten now.</p><p>Or else.</p>", agent).headers["attestary-change"]
    assert blamed(doc) == [("Pay 😀 ", "Owner"), ("ten", "Drafter"), (" now.", "Owner"), ("\nOr else.", "Drafter")]
    assert [change for _, change in blamed(doc, "change")] == [first, second, first, second]
    team.editor.ok("POST", f"/suggestions/{doc.suggest('else', 'leave', team.commenter)}/accept")
    assert ("leave", "Editor") in blamed(doc)
    assert ("leave", "Commenter") in blamed(doc, "suggestedByName")
    assert team.stranger.status("GET", f"{doc.path}/blame") == 404
    assert blamed(Doc(team.owner)) == []


def test_text_that_is_only_moved_or_put_back_keeps_its_writer(team, typist):
    doc = team.doc("<p>First half. Second half. Third half.</p>")

    def split(blocks):
        del blocks[0].children[0][len("First half. Second half. ") :]
        blocks.append(XmlElement("paragraph", contents=[XmlText("Third half.")]))

    act(typist(doc, team.editor), split)
    doc.put("<p>First half. </p><p>Second half. </p><p>Third half.</p>", team.admin)
    assert undo(team.admin, doc.id, doc.put("<p>Third half.</p>", team.editor)).is_success
    assert "Second half" in doc.text
    assert {name for text, name in blamed(doc) if text.strip()} == {"Owner"}
