"""A credential that ends while a request is on its way writes nothing."""

import json

import pytest

from tests.cases.cases import Case, connect_agent
from tests.harness.crowd import at_once
from tests.harness.waiting import eventually
from tests.trails.test_erasure import holders_of


def agent(user):
    client = connect_agent(user)
    return client, lambda: user.ok("DELETE", f"/api/auth/agent-tokens/{client.id}")


def key(user):
    made = user.ok("POST", "/api-keys", {"name": "Script"})
    return user.server.client(made["key"]), lambda: user.ok("DELETE", "/api-keys", params={"id": made["id"]})


def session(user):
    return user, lambda: user.ok("POST", "/api/auth/logout")


def account(user):
    return user, lambda: user.ok("POST", f"/trails/{user.id}/erase", {})


@pytest.mark.parametrize("credential", [agent, key, session, account])
@pytest.mark.parametrize("is_batch", [False, True])
def test_a_write_whose_body_arrives_after_its_credential_ended_is_refused(server, user, credential, is_batch):
    case = Case(server.user())
    case.ok("POST", "/people", {"email": user.email, "role": "counsel"})
    client, end = credential(user)
    path, body = f"{case.path}/tasks", {"title": "Too late"}
    if is_batch:
        path, body = "/batch", {"operations": [{"method": "POST", "path": path, "body": body}]}

    def slowly():
        yield b" "
        case.ok("GET")  # Time for the server to check the credential.
        end()
        yield json.dumps(body).encode()

    assert client.post(path, content=slowly()).status_code == 401
    assert "Too late" not in [task["title"] for task in case.state()["tasks"]]


def test_an_account_that_is_erased_while_it_writes_leaves_nothing(server, user):
    marker, made = f"Wvk{user.id[:8]}", []
    case = Case(user)
    writes = [
        ("/docs", {"title": marker}),
        ("/api/cases", {"visa": "niw", "name": marker}),
        ("/workspaces", {"name": marker}),
        (f"{case.path}/tasks", {"title": marker}),
    ]

    def act(number):
        client = server.client(user.token)
        if number == len(writes):
            eventually(lambda: len(made) > 20)
            return client.status("POST", f"/trails/{user.id}/erase", {})
        while (status := client.status("POST", *writes[number])) not in (401, 403):
            made.append(status)
        return None

    assert at_once(len(writes) + 1, act)[-1] == 200
    assert holders_of(server, marker) == []
