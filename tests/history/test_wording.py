import json
from random import Random

import pytest

from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.log.event import EVENT_TYPES
from attestary.infra.store.codec import decode_entry
from attestary.projections.history.names import Names
from attestary.projections.history.wording.events import event_words
from attestary.projections.trails.visibility import Sight
from tests.cases.cases import Case, connect_agent, furnished_case
from tests.cases.walk import random_change
from tests.documents.team import Doc, undo
from tests.documents.test_permissions import DOCUMENT_ROUTES, WORKSPACE_ROUTES, call_route, furnished
from tests.history.reading import BARE_ID, changes, diffs_of, latest, report
from tests.log.test_golden_stores import GOLDEN

pytestmark = pytest.mark.sqlite_only


def assert_all_told(owner, workspace_id):
    """Each change in the log of the workspace and its documents is in the audit export and in both reports."""
    trails = [workspace_id, *(one["id"] for one in owner.ok("GET", "/docs", headers={"X-Workspace-Id": workspace_id}))]
    logged = {event["change"] for trail in trails for event in owner.events(trail)}
    audit = owner.ok("GET", f"/workspaces/{workspace_id}/audit/export")["entries"]
    for rows in audit, report(owner, workspace_id), report(owner, workspace_id, "csv"):
        assert logged <= {row["change"] for row in rows}
        assert [row["text"] for row in rows if BARE_ID.search(row["text"]) or len(row["text"].split()) < 2] == []
    values = [
        str(value)
        for change in report(owner, workspace_id)
        for thing, field, *sides in diffs_of(change)
        for value in (thing, field, *sides)
        if "SHA-256" not in field
    ]
    assert [value for value in values if BARE_ID.search(value)] == []


def test_every_type_of_event_has_a_wording_with_no_id(shared_servers):
    samples = [json.loads(line) for line in (GOLDEN / "events.jsonl").read_bytes().splitlines()]
    entries = [decode_entry(sample["header"], sample["payload"], None) for sample in samples]
    with shared_servers(None).services() as services:
        names = Names(services.store.reader, Sight(services.store.reader, SYSTEM), "system")
        sentences = {entry.header.type: event_words(entry, names).text for entry in entries}
    assert sentences.keys() == EVENT_TYPES.keys()
    assert {topic: text for topic, text in sentences.items() if BARE_ID.search(text) or "{" in text} == {}


def test_every_command_on_a_case_is_in_the_audit_export_and_the_report(server, user, ai):
    case, random = furnished_case(user).seen_by(server.client(user.token, checked=False)), Random(4)
    made = [random_change(random, case, case.state()) for _ in range(120)]
    case.undo(case.undo(made[-1]))
    assert_all_told(user, case.id)


def test_every_command_on_documents_is_in_the_audit_export_and_the_report(server, team, user):
    ids = furnished(team, user)
    for route, body, _ in WORKSPACE_ROUTES + DOCUMENT_ROUTES:
        assert call_route(team.owner, route, body, ids, team.headers).is_success, route
    assert_all_told(team.owner, team.id)


def test_a_case_change_names_its_things_even_once_they_are_deleted(user):
    case = Case(user)
    first, second, *_ = case.ok("GET")["cols"]
    task = case.task("Book the photographer", colId=first["id"])
    case.ok("PUT", f"/tasks/{task['id']}", {"title": "Book the photographer", "colId": second["id"]})
    case.ok("DELETE", f"/columns/{first['id']}")
    moved = changes(user, case.id, thing=task["id"])[0]
    assert moved["text"] == "Moved the task “Book the photographer” from “Evidence” to “Letters”"
    assert diffs_of(moved) == [("task “Book the photographer”", "column", "Evidence", "Letters")]
    assert (moved["actor"], moved["actorName"]) == (f"user:{user.id}", "Ada")


def test_a_permission_names_who_got_it_but_only_to_an_owner(team):
    doc = team.doc()
    assert latest(team.owner, doc.id)["text"] == "Made Commenter commenter of the document “Lease”"
    assert (latest(team.viewer, doc.id)["text"], latest(team.viewer, doc.id)["diffs"]) == ("Granted a permission", [])


def test_an_edit_shows_its_words_and_its_formatting(user):
    doc = Doc(user, "<p>Rent is due monthly.</p><p>Damages are capped at five dollars.</p>")
    doc.put("<p>Rent is due monthly.</p><p>Damages are capped at ten 😀 dollars.</p>")
    doc.put("<p>Rent is <s>due monthly</s>.</p><p>Damages are capped at ten 😀 dollars.</p>")
    doc.put("<p>Damages are capped at ten 😀 dollars.</p>")
    deleted, struck, replaced, *_ = changes(user, doc.id)
    assert replaced["text"] == "Replaced “five” with “ten 😀”"
    assert diffs_of(replaced) == [
        ("document “Lease”", "text", "Damages are capped at five dollars.", "Damages are capped at ten 😀 dollars.")
    ]
    assert diffs_of(struck) == [("document “Lease”", "format of “due monthly”", "plain", "strike")]
    assert deleted["text"] == "Deleted “Rent is due monthly.”"


def test_an_undo_and_a_redo_say_so_and_the_undone_change_says_by_what(user):
    case = Case(user)
    added = case.change("POST", "/tasks", {"title": "Back and forth"})
    undone = case.undo(added)
    taken_back, original, *_ = changes(user, case.id)
    assert taken_back["text"].startswith("Undo of the change by Ada on ")
    assert taken_back["text"].endswith(": deleted the task “Back and forth”")
    assert (original["undoneBy"], original["undoable"], "Undone by Ada" in original["text"]) == (undone, False, True)
    redone = case.undo(undone)
    again, taken_back, original, *_ = changes(user, case.id)
    assert (again["isRedo"], again["text"][:4], taken_back["undoneBy"]) == (True, "Redo", redone)
    assert (original["undoneBy"], original["text"]) == (None, "Added the task “Back and forth”")


def test_a_blocked_undo_says_who_changed_what_and_when(team):
    doc = team.doc("<p>Pay five.</p>")
    mine = doc.put("<p>Pay ten.</p>")
    doc.put("<p>Pay twenty.</p>", team.editor)
    refusal = undo(team.owner, doc.id, mine)
    blocker = latest(team.owner, doc.id)
    assert (refusal.status_code, refusal.json()["blockedBy"]) == (409, blocker["change"])
    assert "Editor changed this afterwards, on " in refusal.text
    assert f"at {blocker['time'][11:19]} UTC: Replaced “ten” with “twenty”." in refusal.json()["message"]


def test_two_agents_of_one_name_are_told_apart(user):
    case, first = Case(user), connect_agent(user, name="Helper")
    case.seen_by(first).task("One")
    assert (latest(user, case.id)["actorName"], latest(user, case.id)["onBehalfOf"]) == ("Helper", "Ada")
    second = case.seen_by(connect_agent(user, name="Helper"))
    second.task("Two"), second.task("Three"), second.task("Four")
    actors = user.ok("GET", f"/trails/{case.id}/actors")["actors"]
    assert [(one["actorName"], one["changes"]) for one in actors] == [
        ("Helper (agent 2 of Ada)", 3),
        ("Helper (agent 1 of Ada)", 1),
        ("Ada", 1),
    ]
