import re

from tests.cases.cases import connect_agent
from tests.http.test_openapi import operations

# It is a valid body for every route, so that only the lack of a right can be what refuses it.
BODY = {
    "req": "Judging",
    "claimed": True,
    "docIds": [],
    "documentId": "none",
    "label": "Intruder",
    "title": "Intruder",
    "name": "Intruder",
    "status": "final",
    "type": "link",
    "dir": 1,
    "value": "Intruder",
    "statuses": [],
    "preset": "",
    "fields": [],
    "role": "reader",
    "email": "intruder@example.org",
    "references": ["10.1000/1"],
}


def test_no_route_lets_a_stranger_a_reader_or_a_revoked_agent_past_their_rights(server, user, furnished, ai):
    reader, revoked = server.user(), connect_agent(user)
    user.ok("DELETE", f"/api/auth/agent-tokens/{revoked.id}")
    furnished.ok("POST", "/people", {"email": reader.email, "role": "reader"})
    finding = furnished.ok("POST", "/draft/review")["draft"]["review"]["findings"][0]["id"]
    last = furnished.ok("GET", "/events")[0]["id"]
    ids = furnished.ids | {
        "req": "Judging",
        "eventId": last,
        "findingId": finding,
        "filingId": "none",
        "userId": user.id,
    }
    body = BODY | {"groupId": ids["groupId"], "source": {"kind": "task", "taskId": ids["taskId"]}}
    callers = [
        ("stranger", server.user(), False),
        ("revoked agent", revoked, False),
        ("read-only agent", connect_agent(user, "read"), True),
        ("reader", reader, True),
    ]
    before, asked = (user.events(furnished.id), user.balance()), len(ai.requests)

    routes = [(method, path) for method, path, _ in operations(server) if path.startswith("/api/cases/{caseId}")]
    assert len(routes) > 45
    for method, template in routes:
        path = re.sub(r"\{(\w+)\}", lambda field: ids[field[1]], template)
        for who, client, may_read in callers:
            sent = {"files": {"file": b"A CV"}} if path.endswith("/cv") else {"json": None if method == "GET" else body}
            response = client.request(method, path, **sent)
            if may_read and method == "GET" and (client is reader or not path.endswith("/packet")):
                has_none = response.status_code == 404 and ("/letter/" in path or "/filings/" in path)
                assert has_none or response.status_code not in (401, 403, 404), (who, template)
                assert b"Private Marker" not in response.content
            else:
                assert response.status_code == (401 if client is revoked else 403), (who, method, template)

    after = [event for event in user.events(furnished.id) if event["type"] != "downloads.made"]
    assert ((after, user.balance()), len(ai.requests)) == (before, asked)
    assert callers[2][1].status("POST", "/api/cases", {"visa": "niw"}) == 403
    assert callers[0][1].ok("GET", "/api/cases") == []
