from datetime import timedelta

import pytest

from attestary.domain.accounts.caller import ANONYMOUS
from attestary.domain.agents.grant import Grant
from attestary.domain.times import shifted
from tests.cases.cases import LOGIN, connect_agent
from tests.harness.waiting import eventually


@pytest.fixture
def login(server):
    return server.client().ok("POST", LOGIN, {"name": "Clerk", "entityId": "clerk-1"})


def claim(server, login, secret=None):
    return server.client().post(login["claimUrl"], json={"claimSecret": secret or login["claimSecret"]})


def test_a_grant_goes_from_request_to_a_working_token(server, user, login):
    path = f"{LOGIN}/{login['transientToken']}"
    assert login["claimSecret"] not in login["loginUrl"]
    assert (claim(server, login).status_code, claim(server, login, "wrong").status_code) == (202, 401)
    assert user.ok("GET", path)["status"] == "pending"

    assert user.ok("POST", f"{path}/approve", {"scope": "read", "alias": "Mine"})["scopeGranted"] == "read"
    assert server.user().status("POST", f"{path}/approve") == 409
    agent = server.client(claim(server, login).json()["token"])
    assert (claim(server, login).status_code, agent.status("GET", "/api/cases")) == (410, 401)
    assert user.status("POST", login["ackUrl"]) == 401

    assert [agent.status("POST", login["ackUrl"]) for _ in range(2)] == [204, 204]
    assert (agent.ok("GET", "/api/cases"), user.ok("GET", path)["status"]) == ([], "claimed")
    [token] = user.ok("GET", "/api/auth/agent-tokens")
    assert (token["name"], token["alias"], token["scope"]) == ("Clerk", "Mine", "read")
    assert token["lastUsedAt"] >= token["createdAt"]
    assert agent.token.startswith(token["tokenPrefix"])
    assert not server.sql(f"SELECT 1 FROM events WHERE payload || coalesce(secret, '') LIKE '%{agent.token}%'")

    user.ok("PATCH", f"/api/auth/agent-tokens/{token['id']}", {"alias": None})
    assert user.ok("GET", "/api/auth/agent-tokens")[0]["alias"] is None
    assert server.user().status("DELETE", f"/api/auth/agent-tokens/{token['id']}") == 404
    user.ok("DELETE", f"/api/auth/agent-tokens/{token['id']}")
    assert agent.status("GET", "/api/cases") == 401


def test_a_refused_grant_gives_no_token(server, user, login):
    user.ok("POST", f"{LOGIN}/{login['transientToken']}/deny")
    assert claim(server, login).status_code == 403
    assert user.status("POST", f"{LOGIN}/{login['transientToken']}/approve") == 409
    assert user.status("GET", f"{LOGIN}/unknown") == 404


def test_a_grant_expires_after_five_minutes(server, user):
    def ask_earlier(work):
        work.load(Grant, "system", user.id).ask("Late", "late", "write", "s", shifted(work.now, -timedelta(minutes=5)))

    with server.services() as services:
        services.store.change(ANONYMOUS, ask_earlier)
    assert user.ok("GET", f"{LOGIN}/{user.id}")["status"] == "expired"
    assert user.status("POST", f"{LOGIN}/{user.id}/approve") == 410
    assert user.status("POST", f"{LOGIN}/{user.id}/claim", {"claimSecret": "s"}) == 410


def test_a_token_ends_when_it_expires_or_its_agent_logs_in_again(user):
    first, second = connect_agent(user, entity="same"), connect_agent(user, entity="same")
    assert (first.status("GET", "/api/cases"), second.status("GET", "/api/cases")) == (401, 200)
    brief = connect_agent(user, expiresInSeconds=1)
    assert eventually(lambda: brief.status("GET", "/api/cases") == 401)


def flagged(case):
    state = case.ok("GET")
    return [len([one for one in state[key] if one.get("unreviewed")]) for key in ("tasks", "docs", "events")]


def test_an_agents_changes_bear_its_name_and_wait_for_a_person(user, furnished):
    agents = furnished.seen_by(connect_agent(user, name="Clerk"))
    assert agents.task()["unreviewed"] is True
    agents.ok("PATCH", f"/docs/{furnished.ids['docId']}/status", {"status": "draft"})
    assert (furnished.ok("GET", "/events")[0]["src"], flagged(furnished)) == ("Clerk", [1, 1, 2])
    assert (agents.status("POST", "/review"), agents.status("POST", "/draft/signoff")) == (403, 403)

    waiting = furnished.ok("GET", "/review")["changes"]
    assert waiting == [event["id"] for event in furnished.ok("GET", "/events")[1::-1]]
    review = furnished.send("POST", "/review")
    assert (review.json(), flagged(furnished)) == ({"reviewed": 2, "unreviewed": 0}, [0, 0, 0])
    undo = furnished.undo(review.headers["attestary-change"])
    assert (agents.status("POST", f"/events/{undo}/undo"), flagged(furnished)) == (403, [1, 1, 2])

    furnished.ok("POST", "/draft/signoff")
    assert flagged(furnished) == [0, 0, 0]
    edit = agents.change("PATCH", f"/draft/sections/{furnished.ids['sectionId']}", {"body": "Unsigned words"})
    assert furnished.ok("GET", "/draft")["signedOff"] is False
    assert agents.status("POST", f"/events/{edit}/undo") == 403


def test_an_agent_cannot_widen_its_rights_or_see_private_notes(server, user, furnished, login):
    agent, ids = connect_agent(user), furnished.ids
    attempts = [
        (f"{LOGIN}/{login['transientToken']}/approve", {}),
        ("/api-keys", {}),
        (f"/workspaces/{furnished.id}/members", {"email": server.user().email, "role": "admin"}),
        (f"{furnished.path}/people", {"email": server.user().email, "role": "counsel"}),
    ]
    assert {agent.status("POST", path, body) for path, body in attempts} == {401, 403}
    assert agent.status("DELETE", furnished.path) == 403
    assert agent.status("GET", f"/trails/{user.id}/events") == 404

    record = f"{furnished.path}/trackers/{ids['trackerId']}/records/{ids['recordId']}"
    assert agent.status("PATCH", record, {"privateNotes": ""}) == 403
    seen = [agent.ok("PATCH", record, {"status": "Won"}), agent.ok("GET", furnished.path), agent.ok("DELETE", record)]
    assert "Private Marker" not in str([*seen, agent.events(furnished.id)])
