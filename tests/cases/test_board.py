from uuid import uuid4


def names(columns):
    return [column["name"] for column in columns]


def test_columns_are_added_renamed_and_moved(case):
    column_id = case.ok("POST", "/columns")["id"]
    renamed = case.ok("PATCH", f"/columns/{column_id}", {"name": "Last", "color": "#000"})
    assert renamed == {"id": column_id, "name": "Last", "color": "#000"}
    assert names(case.ok("POST", f"/columns/{column_id}/move", {"dir": 1}))[-1] == "Last"
    assert names(case.ok("POST", f"/columns/{column_id}/move", {"dir": -1}))[-2:] == ["Last", "Filing"]
    assert case.status("POST", f"/columns/{column_id}/move", {"dir": 2}) == 422
    assert case.status("PATCH", f"/columns/{uuid4()}", {"name": "None"}) == 404


def test_a_deleted_column_hands_its_tasks_to_the_first_other(case):
    first, second, *_ = case.ok("GET")["cols"]
    case.task(colId=first["id"])
    board = case.ok("DELETE", f"/columns/{first['id']}")
    assert (board["cols"][0], board["tasks"][0]["colId"]) == (second, second["id"])


def test_a_task_round_trips_and_a_put_records_only_what_changed(user, case):
    task = {
        "id": str(uuid4()),
        "title": "Ask for a letter",
        "colId": case.ok("GET")["cols"][1]["id"],
        "priority": "high",
        "req": "Judging",
        "date": "2027-03-01",
        "deadline": True,
        "notes": "Two pages",
        "steps": [{"t": "Write", "done": False}],
        "docIds": [case.document()],
        "done": False,
    }
    assert case.ok("POST", "/tasks", task) == task
    assert case.change("PUT", f"/tasks/{task['id']}", task) is None
    assert case.ok("PUT", f"/tasks/{task['id']}", task | {"done": True}) == task | {"done": True}
    assert user.events(case.id)[-1]["text"] == "Completed the task “Ask for a letter”"
    assert case.status("POST", "/tasks", task) == 409
    case.ok("DELETE", f"/tasks/{task['id']}")
    assert (case.ok("GET")["tasks"], case.status("PUT", f"/tasks/{task['id']}", task)) == ([], 404)


def test_a_task_cannot_point_outside_its_case(furnished, case):
    assert case.task(colId="not a uuid")["colId"] == ""
    ids = furnished.ids
    for link in {"colId": ids["colId"]}, {"docIds": [ids["docId"]]}, {"linkedRecordId": ids["recordId"]}, {"id": "x"}:
        assert case.status("POST", "/tasks", {"title": "Stray", **link}) == 400
    assert case.status("POST", "/tasks", {"title": "Stray", "priority": "urgent"}) == 422
    assert furnished.status("PUT", f"/tasks/{ids['taskId']}", {"id": str(uuid4()), "title": "Other"}) == 400
    assert furnished.ok("GET")["tasks"][0]["title"] == "Task Marker"


def test_a_record_spawns_a_task(furnished):
    ids = furnished.ids
    task_id = furnished.ok("POST", f"/trackers/{ids['trackerId']}/records/{ids['recordId']}/spawn-task")["id"]
    task = furnished.ok("GET")["tasks"][-1]
    assert (task["id"], task["title"], task["req"]) == (task_id, "Follow up: Prize Marker", "Awards / prizes")
    assert task["linkedRecordId"] == ids["recordId"]
