from uuid import uuid4

import pytest

from tests.harness.crowd import at_once
from tests.harness.manuscripts import manuscript, send


@pytest.fixture
def key():
    return {"Idempotency-Key": str(uuid4())}


def test_duplicates_sent_at_once_to_two_processes_take_effect_once(server, user, key):
    replies = at_once(12, lambda _: server.client(user.token).post("/workspaces", json={"name": "Once"}, headers=key))
    assert len({(reply.status_code, reply.text, reply.headers["Attestary-Change"]) for reply in replies}) == 1
    assert sum(reply.headers.get("Idempotency-Replayed") == "true" for reply in replies) == 11
    assert len({reply.headers["X-Request-Id"] for reply in replies}) == 12
    assert len(user.ok("GET", "/workspaces")) == 2


def test_a_repeated_upload_is_charged_once_whatever_its_boundary(server, user, key):
    replies = at_once(6, lambda _: send(server.client(user.token), "/hyperlink", headers=key))
    assert len({(reply.status_code, reply.text) for reply in replies}) == 1
    assert user.balance() == 999
    assert send(user, "/hyperlink", manuscript("Another paper"), headers=key).status_code == 422


def test_a_repeated_delete_gets_its_first_reply(user, key):
    path = "/workspaces/" + user.ok("POST", "/workspaces", {"name": "Brief"})["id"]
    assert [user.status("DELETE", path, headers=headers) for headers in (key, key, {})] == [204, 204, 404]


def test_a_key_belongs_to_one_caller_and_one_request(server, user, key):
    mine = user.ok("POST", "/workspaces", {"name": "Mine"}, headers=key)
    assert server.user().ok("POST", "/workspaces", {"name": "Mine"}, headers=key)["id"] != mine["id"]
    for path, name in ("/workspaces", "Other"), ("/api-keys", "Mine"):
        refused = user.post(path, json={"name": name}, headers=key)
        assert (refused.status_code, refused.json()["error"]) == (422, "idempotency-mismatch")
    assert len(user.ok("GET", "/workspaces")) == 2


def test_a_refusal_does_not_use_up_its_key_and_a_key_expires(server, user, key):
    assert user.status("POST", "/workspaces", {"name": ""}, headers=key) == 400
    first = user.ok("POST", "/workspaces", {"name": "Now"}, headers=key)
    server.sql(f"UPDATE replies SET expires = expires - 86401 WHERE trails LIKE '%{first['id']}%'")
    assert user.ok("POST", "/workspaces", {"name": "Tomorrow"}, headers=key)["name"] == "Tomorrow"


@pytest.mark.parametrize("value", ["short", "x" * 129, "sixteen and a space"])
def test_a_malformed_key_is_refused(user, value):
    refused = user.post("/workspaces", json={"name": "x"}, headers={"Idempotency-Key": value})
    assert (refused.status_code, refused.json()["error"]) == (400, "invalid-idempotency-key")


def test_a_kept_reply_is_encrypted(server, user, key):
    secret = user.ok("POST", "/api-keys", headers=key)["key"]
    assert user.ok("POST", "/api-keys", headers=key)["key"] == secret
    assert not any(secret.encode() in sealed for (sealed,) in server.sql("SELECT sealed FROM replies"))
