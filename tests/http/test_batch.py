from uuid import uuid4

import pytest

from tests.cases.cases import Case


def write(method, path, body=None):
    return {"method": method, "path": path, "body": body}


def send(client, *operations, **options):
    return client.post("/batch", json={"operations": operations}, **options)


def batch(client, *operations):
    return client.ok("POST", "/batch", {"operations": operations})


def tasks(case, count):
    return [write("POST", f"{case.path}/tasks", {"title": f"Task {number}"}) for number in range(count)]


def test_200_writes_are_one_change_and_are_undone_as_one(user):
    case = Case(user)
    before, size = case.state(), len(user.events(case.id))
    response = send(user, *tasks(case, 200))
    done = response.json()
    assert [(one["status"], one["body"]["title"]) for one in done["results"]] == [
        (201, f"Task {n}") for n in range(200)
    ]
    assert response.headers["attestary-change"] == done["change"]
    assert [event["change"] for event in user.events(case.id, limit=1000)[size:]] == [done["change"]] * 200
    assert len(case.state()["tasks"]) == len(before["tasks"]) + 200
    case.undo(done["change"])
    assert case.state() == before


def test_each_write_sees_those_before_it_and_gives_its_own_reply(user):
    case, kept, gone = Case(user), str(uuid4()), str(uuid4())
    before = case.state()
    done = batch(
        user,
        write("POST", f"{case.path}/tasks", {"id": kept, "title": "First"}),
        write("POST", f"{case.path}/tasks", {"id": gone, "title": "Second"}),
        write("PUT", f"{case.path}/tasks/{kept}", {"title": "Renamed"}),
        write("DELETE", f"{case.path}/tasks/{gone}"),
        write("PUT", f"{case.path}/claims/Awards%20%2F%20prizes"),
        write("DELETE", f"{case.path}/columns/{before['cols'][-1]['id']}"),
    )
    first, _, renamed, deleted, _, board = done["results"]
    assert (first["body"]["title"], renamed["body"]["title"]) == ("First", "Renamed")
    assert deleted == {"status": 204, "body": None}
    assert [task["title"] for task in board["body"]["tasks"] if task["id"] in (kept, gone)] == ["Renamed"]
    case.undo(done["change"])
    assert case.state() == before


def test_a_batch_spans_documents_and_their_text(user):
    one, other = (user.ok("POST", "/docs", {"title": title})["id"] for title in ("One", "Other"))
    user.ok("PUT", f"/docs/{one}/content", {"html": "<p>Old words.</p>"})
    done = batch(
        user,
        write("PUT", f"/docs/{one}/content", {"html": "<p>New words.</p>"}),
        write("POST", f"/docs/{one}/comments", {"content": "Why?", "anchorFrom": 0, "anchorTo": 3}),
        write("POST", f"/docs/{one}/versions", {"snapshotHtml": "<p>New words.</p>", "snapshotText": "New words."}),
        write("PUT", f"/docs/{one}/content", {"html": "<p>New words, and more.</p>"}),
        write("PATCH", f"/docs/{other}", {"title": "Renamed"}),
    )
    assert done["results"][1]["body"]["anchorText"] == "New"
    assert user.ok("GET", f"/docs/{one}/content")["html"] == "<p>New words, and more.</p>"
    user.ok("POST", f"/trails/{other}/changes/{done['change']}/undo")
    assert user.ok("GET", f"/docs/{one}/content")["html"] == "<p>Old words.</p>"
    assert user.ok("GET", f"/docs/{one}/comments")["comments"] == []
    assert user.ok("GET", f"/docs/{other}")["title"] == "Other"


def test_one_refusal_leaves_nothing_behind_and_is_worded_as_it_would_be_alone(user):
    case, doc_id = Case(user), user.ok("POST", "/docs", {})["id"]
    user.ok("PUT", f"/docs/{doc_id}/content", {"html": "<p>Kept.</p>"})
    before, bad = case.state(), write("POST", f"{case.path}/tasks", {"title": "Lost", "colId": str(uuid4())})
    alone = user.post(bad["path"], json=bad["body"])
    response = send(user, write("PUT", f"/docs/{doc_id}/content", {"html": "<p>Lost.</p>"}), *tasks(case, 2), bad)
    assert (response.status_code, response.json()["error"]) == (alone.status_code, alone.json()["error"])
    assert response.json()["operation"] == 3
    assert case.state() == before
    assert user.ok("GET", f"/docs/{doc_id}/content")["html"] == "<p>Kept.</p>"


def test_a_batch_gives_no_right_that_its_writes_lack(server, user):
    theirs, mine = Case(server.user()), Case(user)
    assert send(user, *tasks(mine, 1), *tasks(theirs, 1)).status_code == 403
    key = server.client(user.ok("POST", "/api-keys", {"name": "Script"})["key"])
    assert send(key, *tasks(mine, 1)).status_code == 200
    response = send(key, *tasks(mine, 1), write("POST", "/api-keys", {"name": "Another"}))
    assert (response.status_code, response.json()["operation"]) == (401, 1)
    assert send(user, write("DELETE", "/ai/watch/reports/1")).status_code == 403
    assert send(server.client(), *tasks(mine, 1)).status_code == 401


@pytest.mark.parametrize(
    ("operation", "status", "error"),
    [
        (write("POST", "/nowhere"), 404, "not_found"),
        (write("PUT", "/docs"), 404, "not_found"),
        (write("POST", "/batch"), 404, "not_found"),
        (write("POST", "/docs/1/export/pdf"), 400, "not_batchable"),
        (write("POST", "/docs-events"), 400, "not_batchable"),
        (write("PATCH", "/docs/a%00"), 400, "invalid_text"),
        (write("POST", "/docs", {"title": 7}), 400, "invalid_request"),
        (write("POST", "/docs", {"title": "x" * 2**20}), 413, "too_large"),
    ],
    ids=lambda value: value["path"] if isinstance(value, dict) else None,
)
def test_a_write_that_cannot_be_read_is_named(user, operation, status, error):
    response = send(user, write("POST", "/docs"), operation)
    assert (response.status_code, response.json()["error"], response.json()["operation"]) == (status, error, 1)
    assert user.ok("GET", "/docs") == []


def test_a_batch_has_1_to_200_writes(user):
    case = Case(user)
    for operations in [], tasks(case, 201), [write("GET", "/docs")]:
        assert send(user, *operations).status_code == 400


def test_each_write_counts_against_the_rate_limit(user):
    case = Case(user)
    first, second = (int(send(user, *tasks(case, 50)).headers["ratelimit-remaining"]) for _ in range(2))
    assert first - second >= 50


def test_a_batch_that_is_sent_again_with_its_key_is_made_once(user):
    case, headers = Case(user), {"idempotency-key": str(uuid4())}
    before = len(case.state()["tasks"])
    first, again = (send(user, *tasks(case, 3), headers=headers).json() for _ in range(2))
    assert first == again
    assert len(case.state()["tasks"]) == before + 3
