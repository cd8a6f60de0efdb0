from random import Random
from uuid import uuid4

import pytest

from tests.cases.cases import Case, furnished_case
from tests.cases.walk import random_change


def unchecked(server, user):
    """Validating hundreds of whole cases would take most of the time, and other tests do that."""
    return furnished_case(user).seen_by(server.client(user.token, checked=False))


@pytest.mark.sqlite_only
def test_a_random_walk_is_undone_through_the_same_states_and_redone(server, user, ai):
    case, random = unchecked(server, user), Random(4)
    states, changes = [case.state()], []
    for _ in range(200):
        changes.append(random_change(random, case, states[-1]))
        states.append(case.state())

    with server.services() as services:
        assert services.store.check_replay()[1] == []
        undos = []
        for change, before in zip(changes[::-1], states[-2::-1], strict=True):
            undos.append(case.undo(change))
            assert case.state() == before
        assert services.store.check_replay()[1] == []
        for undo, after in zip(undos[::-1], states[1:], strict=True):
            case.undo(undo)
            assert case.state() == after
        assert services.store.check_replay()[1] == []


def test_undos_in_any_order_leave_no_dangling_link_and_end_at_the_start(server, user, ai):
    case, random = unchecked(server, user), Random(5)
    start = case.state()
    standing = [random_change(random, case, case.state()) for _ in range(60)]
    while standing:
        change = random.choice(standing)
        while (response := case.send("POST", f"/events/{change}/undo")).status_code == 409:
            assert standing.index(response.json()["blockedBy"]) > standing.index(change)
            change = response.json()["blockedBy"]
        assert response.status_code == 200, response.text
        standing.remove(change)
        state = case.state()
        ids = {key: {"", *(one["id"] for one in state[key])} for key in ("cols", "docs", "groups", "tasks")}
        assert all(task["colId"] in ids["cols"] and set(task["docIds"]) <= ids["docs"] for task in state["tasks"])
        assert all(doc.get("source", {}).get("taskId", "") in ids["tasks"] for doc in state["docs"])
    assert case.state() == start


def test_only_a_later_change_to_the_same_field_blocks_an_undo(case):
    path = f"/tasks/{case.task('First')['id']}"
    second = case.change("PUT", path, {"title": "Second"})
    noted = case.change("PUT", path, {"title": "Second", "notes": "Kept"})
    third = case.change("PUT", path, {"title": "Third"})

    refusal = case.send("POST", f"/events/{second}/undo")
    assert (refusal.status_code, refusal.json()["blockedBy"], third in refusal.json()["error"]) == (409, third, True)
    case.undo(noted)
    case.undo(third)
    case.undo(second)
    assert [(task["title"], task["notes"]) for task in case.ok("GET")["tasks"]] == [("First", "")]


def test_a_change_that_a_later_one_depends_on_is_blocked(case):
    column_id = str(uuid4())
    added = case.change("POST", "/columns", {"id": column_id})
    used = case.change("POST", "/tasks", {"title": "Inside", "colId": column_id})
    assert case.send("POST", f"/events/{added}/undo").json()["blockedBy"] == used


def test_an_undo_happens_once_and_its_undo_is_a_redo(user, case):
    added = case.change("POST", "/tasks", {"title": "Back and forth"})
    reply = user.ok("POST", f"/trails/{case.id}/changes/{added}/undo")
    assert (reply["undone"], case.ok("GET", "/events")[0]["undoes"]) == (added, added)
    assert case.send("POST", f"/events/{added}/undo").json()["code"] == "already_undone"
    case.undo(reply["change"])
    assert len(case.ok("GET")["tasks"]) == 1
    case.undo(added)
    assert case.ok("GET")["tasks"] == []
    assert case.status("POST", f"/events/{uuid4()}/undo") == 409


def test_a_deleted_document_comes_back_with_its_place_links_and_file(furnished):
    furnished.document("Later")
    before, path = furnished.state(), f"/docs/{furnished.ids['docId']}"
    deletion = furnished.change("DELETE", path)
    assert furnished.ok("GET")["tasks"][0]["docIds"] == []
    furnished.undo(deletion)
    assert (furnished.state(), furnished.send("GET", f"{path}/file").content) == (before, b"File Marker")


def test_opening_a_case_is_undone_and_redone(user):
    response = user.post("/api/cases", json={"visa": "niw"})
    case = Case(user, response.json()["id"])
    before, undo = case.state(), case.undo(response.headers["attestary-change"])
    assert user.ok("GET", "/api/cases") == []
    case.undo(undo)
    assert case.state() == before


def test_a_sign_off_shields_the_text_that_it_signed(furnished):
    edit = furnished.change("PATCH", f"/draft/sections/{furnished.ids['sectionId']}", {"body": "Signed words"})
    signed = furnished.change("POST", "/draft/signoff")
    assert furnished.send("POST", f"/events/{edit}/undo").json()["blockedBy"] == signed


def test_charges_and_credentials_are_not_undone_and_the_reply_says_so(user, case, ai):
    generated = case.change("POST", "/draft/generate")
    assert "Charges" in case.ok("POST", f"/events/{generated}/undo")["kept"][0]
    assert (case.status("GET", "/draft"), user.balance()) == (204, 952)

    issued = user.post("/api-keys").headers["attestary-change"]
    refusal = user.post(f"/trails/{user.id}/changes/{issued}/undo")
    assert (refusal.status_code, "credential changes" in refusal.json()["message"]) == (409, True)


def test_an_undo_needs_the_right_of_today_and_stays_in_its_trail(server, user, case):
    counsel = server.user()
    case.ok("POST", "/people", {"email": counsel.email, "role": "counsel"})
    own = case.seen_by(counsel).change("POST", "/columns")
    demotion = user.patch(f"/workspaces/{case.id}/members/{counsel.id}", json={"role": "viewer"})
    for change in own, demotion.headers["attestary-change"]:
        assert counsel.status("POST", f"/trails/{case.id}/changes/{change}/undo") == 403
    assert counsel.status("POST", f"/trails/{counsel.id}/changes/{own}/undo") == 404
