"""Random commands on a case, of every kind."""

from urllib.parse import quote


def random_command(random, state):
    """A method, a path and a body. None if the case has nothing that the chosen command needs."""
    pick, word = random.choice, f"word {random.randrange(10**6)}"
    column, task, group, document, tracker = (
        pick(state[key] or [None]) for key in ("cols", "tasks", "groups", "docs", "trackers")
    )
    record, field = (pick((tracker or {}).get(key) or [None]) for key in ("records", "fields"))
    draft = state.get("draft")
    section = pick((draft and draft["sections"]) or [None])
    finding = pick(((draft and draft["review"]) or {}).get("findings") or [None])
    criterion = pick(list(state["claims"]))
    links = {"colId": column["id"] if column else "", "docIds": [document["id"]] if document else []}
    doc, table = document and f"/docs/{document['id']}", tracker and f"/trackers/{tracker['id']}"
    row = record and f"{table}/records/{record['id']}"
    source = record and {"kind": "record", "trackerId": tracker["id"], "recordId": record["id"]}
    kept = random.sample((tracker or {}).get("fields", []), k=bool(field))
    fields = [{"name": word, "type": "text"}, *kept]
    return pick(
        [
            ("PATCH", "", {"name": word, "stage": pick(["build", "file", "after"])}),
            ("PUT", f"/claims/{quote(criterion, safe='')}", None),
            ("POST", "/columns", None),
            column and ("PATCH", f"/columns/{column['id']}", {"name": word}),
            column and ("POST", f"/columns/{column['id']}/move", {"dir": pick([-1, 1])}),
            column and ("DELETE", f"/columns/{column['id']}", None),
            ("POST", "/tasks", {"title": word, "req": criterion, **links}),
            task and ("PUT", f"/tasks/{task['id']}", {"title": word, "steps": [{"t": word, "done": True}], **links}),
            task and ("DELETE", f"/tasks/{task['id']}", None),
            ("POST", "/groups", None),
            ("PATCH", f"/groups/{group['id']}", {"name": word}),
            ("DELETE", f"/groups/{state['groups'][-1]['id']}", None),
            ("POST", "/docs", {"groupId": group["id"]}),
            source and ("POST", "/docs/linked", {"source": source, "title": word}),
            doc and ("PATCH", doc, {"title": word, "groupId": group["id"]}),
            doc and ("PATCH", f"{doc}/status", {"status": pick(["need", "draft", "final"])}),
            doc and task and ("PUT", f"{doc}/source", {"source": {"kind": "task", "taskId": task["id"]}}),
            doc and ("POST", f"{doc}/file", word.encode()),
            doc and ("DELETE", pick([doc, f"{doc}/file"]), None),
            ("POST", "/trackers", None),
            table and ("PUT", f"{table}/configure", {"name": word, "statuses": [word], "preset": "", "fields": fields}),
            table and ("POST", f"{table}/fields", {"name": word, "type": "date"}),
            table and ("POST", f"{table}/records", None),
            table and pick([("PATCH", table, {"color": word}), ("DELETE", table, None)]),
            row and ("PATCH", row, {"notes": word, "privateNotes": word, "req": criterion}),
            row and field and ("PUT", f"{row}/values/{field['id']}", {"value": word}),
            row and pick([("POST", f"{row}/spawn-task", None), ("DELETE", row, None)]),
            pick([("POST", "/draft/generate", None), ("POST", "/draft/sections", {"title": word})]),
            section and ("PATCH", f"/draft/sections/{section['id']}", {"body": f"{word}, in Exhibits 1 and 2"}),
            section and pick([("POST", "/draft/review", None), ("DELETE", f"/draft/sections/{section['id']}", None)]),
            finding and ("POST", f"/draft/findings/{finding['id']}/task", None),
            draft and ("POST", "/draft/signoff", None),
        ]
    )


def random_change(random, case, state):
    """Makes one change, and gives its id."""
    while True:
        if command := random_command(random, state):
            method, path, body = command
            upload = {"content": body, "headers": {"x-filename": "scan.pdf"}}  # As junk, it is never converted.
            content = upload if isinstance(body, bytes) else {"body": body}
            if change := case.send(method, path, **content).headers.get("attestary-change"):
                return change
