from uuid import uuid4

import jwt
import pytest

from tests.harness.crowd import at_once
from tests.harness.server import PASSWORD


def log_in(server, email, password=PASSWORD, route="/auth/login"):
    return server.client().post(route, json={"email": email, "password": password})


def test_one_account_serves_both_contracts_and_the_cookie(server):
    email, browser = f"{uuid4().hex}@Example.org", server.client()
    made = browser.post("/auth/register", json={"email": email, "password": PASSWORD, "displayName": "Ada"})
    pair = made.json()
    assert made.status_code == 201
    user = {
        "id": pair["user"]["id"],
        "email": email.lower(),
        "displayName": "Ada",
        "emailVerified": False,
        "avatarUrl": None,
        "status": "active",
    }
    assert (pair["user"], pair["expiresIn"]) == (user, 3600)
    claims = jwt.decode(pair["accessToken"], options={"verify_signature": False})
    assert (claims["sub"], claims["type"], claims["exp"]) == (user["id"], "access", pair["expiresAt"])

    assert browser.cookies["session"] == pair["accessToken"]
    assert "HttpOnly" in made.headers["set-cookie"]
    assert browser.ok("GET", "/api/auth/me")["name"] == "Ada"
    week_token = log_in(server, f" {email.upper()}", route="/api/auth/login").json()["token"]
    assert server.client(week_token).ok("GET", "/auth/me") == {"user": user}


def test_of_many_who_register_one_address_at_once_one_wins(server):
    body = {"name": "Ada", "email": f"{uuid4().hex}@example.org", "password": PASSWORD}
    statuses = at_once(6, lambda _: server.client().status("POST", "/api/auth/register", body))
    assert sorted(statuses) == [201] + [409] * 5


@pytest.mark.parametrize(
    "wrong", [{"email": "nobody"}, {"email": "a@b.org\nBcc: c@d.org"}, {"password": "short"}, {"name": " "}]
)
def test_bad_details_are_refused_in_each_contracts_way(server, wrong):
    body = {"name": "Ada", "email": f"{uuid4().hex}@example.org", "password": PASSWORD} | wrong
    assert server.client().status("POST", "/api/auth/register", body) == 422
    assert server.client().status("POST", "/auth/register", body | {"displayName": body["name"]}) == 400


def test_a_wrong_password_and_an_unknown_address_look_alike(server, user):
    replies = [log_in(server, user.email, "not the password"), log_in(server, f"{uuid4().hex}@example.org", "")]
    assert {(reply.status_code, reply.json()["message"]) for reply in replies} == {
        (401, "The email address or the password is wrong.")
    }


def test_a_refresh_token_works_once_and_only_as_one(server, user):
    first = log_in(server, user.email).json()
    second = server.client().ok("POST", "/auth/refresh", {"refreshToken": first["refreshToken"]})
    assert server.client(second["accessToken"]).status("GET", "/auth/me") == 200
    assert server.client().status("POST", "/auth/refresh", {"refreshToken": first["refreshToken"]}) == 401
    assert server.client().status("POST", "/auth/refresh", {"refreshToken": second["accessToken"]}) == 401
    assert server.client(second["refreshToken"]).status("GET", "/auth/me") == 401
    assert server.client().status("POST", "/auth/refresh", {"refreshToken": second["refreshToken"]}) == 200


@pytest.mark.parametrize(("route", "status"), [("/auth/logout", 200), ("/api/auth/logout", 204)])
def test_signing_out_revokes_that_session_in_every_process(server, user, route, status):
    pair = log_in(server, user.email).json()
    clients = [server.client(pair["accessToken"]) for _ in range(6)]
    assert {client.status("GET", "/auth/me") for client in clients} == {200}
    assert clients[0].status("POST", route) == status
    assert {client.status("GET", "/auth/me") for client in clients} == {401}
    assert server.client().status("POST", "/auth/refresh", {"refreshToken": pair["refreshToken"]}) == 401
    assert user.status("GET", "/auth/me") == 200


def test_signing_out_everywhere(server, user):
    server.client(log_in(server, user.email).json()["accessToken"]).ok("POST", "/auth/logout", {"everywhere": True})
    assert user.status("GET", "/auth/me") == 401


def test_forged_and_expired_tokens_are_refused(server, user):
    claims = jwt.decode(user.token, options={"verify_signature": False})
    with server.services() as services:
        expired = services.tokens.sign("access", user.id, 1, sid=claims["sid"])
    for token in expired, jwt.encode(claims, "k" * 32), jwt.encode(claims, None, "none"), "nonsense":
        assert server.client(token).status("GET", "/auth/me") == 401


def test_guessing_is_throttled_across_processes_and_spares_other_accounts(server, user):
    statuses = at_once(14, lambda _: log_in(server, user.email, "a wrong guess").status_code)
    assert sorted(statuses) == [401] * 10 + [429] * 4
    refused = log_in(server, user.email, route="/api/auth/login")
    assert (refused.status_code, int(refused.headers["Retry-After"]) > 800) == (429, True)
    assert log_in(server, server.user().email).status_code == 200


def test_signing_in_often_is_not_throttled(server, user):
    assert {log_in(server, user.email).status_code for _ in range(12)} == {200}


@pytest.mark.parametrize(
    "headers", [{"Origin": "https://elsewhere.example"}, {"Origin": "null"}, {"Sec-Fetch-Site": "cross-site"}]
)
def test_another_site_cannot_write_with_the_cookie_or_plant_one(server, user, headers):
    browser, cookie = server.client(), {"Cookie": f"session={user.token}"}
    assert browser.status("POST", "/workspaces", {"name": "x"}, headers=cookie | headers) == 403
    assert browser.status("POST", "/workspaces", {"name": "x"}, headers=cookie | {"Origin": server.url}) == 201
    assert user.status("POST", "/workspaces", {"name": "x"}, headers=headers) == 201
    browser.ok("POST", "/auth/login", {"email": user.email, "password": PASSWORD}, headers=headers)
    assert not browser.cookies


def test_a_page_that_names_its_account_cannot_act_with_anothers_cookie(server, user):
    other, browser = server.user("Bo"), server.client()
    stale = {"Cookie": f"session={other.token}", "Attestary-Account": user.id}
    refused = browser.post("/api/cases", json={"visa": "niw"}, headers=stale)
    assert (refused.status_code, refused.json()["code"], other.ok("GET", "/api/cases")) == (401, "other_account", [])
    assert browser.ok("GET", "/api/auth/me", headers=stale | {"Attestary-Account": other.id})["name"] == "Bo"


def test_headers_name_a_user_only_in_development_mode(shared_servers, start_server):
    server = shared_servers(None)
    assert server.client().status("GET", "/auth/me", headers={"X-User-Id": server.user().id}) == 401

    developing = start_server(ATTESTARY_DEV="1")
    client = developing.client()
    me = client.ok("GET", "/auth/me", headers={"X-Dev-User": "ada"})["user"]
    assert client.ok("GET", "/auth/me", headers={"X-User-Id": me["id"]})["user"] == me
    assert client.status("GET", "/auth/me", headers={"X-Dev-User": "ada", "Origin": "https://elsewhere.example"}) == 401
    refused = developing.cli("serve", "--host", "0.0.0.0")
    assert (refused.returncode, "loopback" in refused.stderr) == (1, True)
