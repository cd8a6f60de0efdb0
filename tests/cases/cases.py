"""Cases to test on."""

from uuid import uuid4

LOGIN = "/api/agentic/login/transient"


class Case:
    """A client's view of one case. Paths are relative to it."""

    def __init__(self, client, case_id=None, visa="eb1a"):
        self.client = client
        self.id = case_id or client.ok("POST", "/api/cases", {"visa": visa})["id"]
        self.path = f"/api/cases/{self.id}"

    def seen_by(self, client):
        return Case(client, self.id)

    def ok(self, method, path="", body=None, **options):
        return self.client.ok(method, self.path + path, body, **options)

    def send(self, method, path="", body=None, **options):
        return self.client.request(method, self.path + path, json=body, **options)

    def status(self, method, path="", body=None, **options):
        return self.send(method, path, body, **options).status_code

    def change(self, method, path="", body=None, **options):
        response = self.send(method, path, body, **options)
        assert response.is_success, response.text
        return response.headers.get("attestary-change")

    def undo(self, change):
        return self.change("POST", f"/events/{change}/undo")

    def state(self):
        return {key: value for key, value in self.ok("GET").items() if key != "events"}

    def task(self, title="A task", **fields):
        return self.ok("POST", "/tasks", {"id": str(uuid4()), "title": title, **fields})

    def document(self, title="A document", group=0, status="final", file=None, filename="scan.pdf"):
        group_id = group if isinstance(group, str) else self.ok("GET")["groups"][group]["id"]
        document_id = self.ok("POST", "/docs", {"groupId": group_id, "title": title})["id"]
        self.ok("PATCH", f"/docs/{document_id}/status", {"status": status})
        if file:
            self.ok("POST", f"/docs/{document_id}/file", content=file, headers={"x-filename": filename})
        return document_id

    def tracker(self, *fields):
        tracker_id = self.ok("POST", "/trackers")["id"]
        fields = [{"name": name, "type": kind} for name, kind in fields or [("Title", "text"), ("Date", "date")]]
        configuration = {"name": "Awards", "statuses": ["Applied", "Won"], "preset": "awards", "fields": fields}
        return self.ok("PUT", f"/trackers/{tracker_id}/configure", configuration)


def furnished_case(client, marker="Marker"):
    """A case with one of everything, linked up. `ids` has each by the name of its path parameter."""
    case = Case(client)
    tracker = case.tracker()
    field_id = tracker["fields"][0]["id"]
    record_id = case.ok("POST", f"/trackers/{tracker['id']}/records")["id"]
    values = {"values": {field_id: f"Prize {marker}"}, "privateNotes": f"Private {marker}", "req": "Awards / prizes"}
    case.ok("PATCH", f"/trackers/{tracker['id']}/records/{record_id}", values)
    document_id = case.document(f"Diploma {marker}", file=f"File {marker}".encode())
    column_id = case.ok("GET")["cols"][0]["id"]
    task_id = case.task(f"Task {marker}", colId=column_id, docIds=[document_id], linkedRecordId=record_id)["id"]
    case.ok("PUT", f"/docs/{document_id}/source", {"source": {"kind": "task", "taskId": task_id}})
    case.ok("PUT", "/claims/Awards%20%2F%20prizes")
    draft = case.ok("POST", "/draft/sections", {"title": "Awards", "body": f"See Exhibit 1, {marker}."})
    case.ids = {
        "caseId": case.id,
        "colId": column_id,
        "taskId": task_id,
        "groupId": case.ok("POST", "/groups")["id"],
        "docId": document_id,
        "trackerId": tracker["id"],
        "recordId": record_id,
        "fieldId": field_id,
        "sectionId": draft["sections"][0]["id"],
    }
    return case


def connect_agent(person, scope="write", name="Paralegal bot", entity=None, **approval):
    anyone = person.server.client()
    login = anyone.ok("POST", LOGIN, {"name": name, "entityId": entity or uuid4().hex, "scope": scope})
    person.ok("POST", f"{LOGIN}/{login['transientToken']}/approve", approval)
    agent = person.server.client(anyone.ok("POST", login["claimUrl"], {"claimSecret": login["claimSecret"]})["token"])
    agent.ok("POST", login["ackUrl"])
    agent.id = next(iter(person.ok("GET", "/api/auth/agent-tokens")), {}).get("id")
    return agent


def tell_filing(case, marker):
    """Gives a case an order, a letter and a filing. Its one exhibit needs no file."""
    case.ok("PUT", "/exhibits/order", {"docIds": [case.document(f"Exhibit {marker}")]})
    case.ok("POST", "/filings", {"label": f"Filing {marker}", "force": True})
