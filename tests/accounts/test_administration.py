from tests.accounts.test_sessions import log_in
from tests.harness.manuscripts import send
from tests.harness.server import PASSWORD

ADA = {"name": "Ada", "displayName": "Ada", "email": "ada@example.org", "password": PASSWORD}


def test_in_approval_mode_an_account_waits_for_the_operator(start_server):
    server = start_server(ATTESTARY_REGISTRATION="approval")
    for route, email in ("/api/auth/register", "ada@example.org"), ("/auth/register", "grace@example.org"):
        made = server.client().post(route, json=ADA | {"email": email})
        assert (made.status_code, made.json().keys(), dict(made.cookies)) == (202, {"pending", "message"}, {})
    assert log_in(server, ADA["email"], route="/api/auth/login").status_code == 403
    assert log_in(server, ADA["email"], "a wrong guess").status_code == 401
    assert "ada@example.org\tpending" in server.admin("accounts")
    server.admin("approve", "ADA@example.org")
    assert log_in(server, ADA["email"]).status_code == 200


def test_when_registration_is_closed_only_the_operator_makes_accounts(start_server):
    server = start_server(ATTESTARY_REGISTRATION="closed")
    assert server.client().status("POST", "/api/auth/register", ADA) == 403
    assert server.client().ok("GET", "/auth/status")["registration"] == "closed"
    server.admin("create", ADA["email"], input=PASSWORD)
    assert log_in(server, ADA["email"]).status_code == 200


def test_a_ban_stops_sessions_keys_and_sign_in(server, user):
    keys = [server.client(user.ok("POST", route, {})["key"]) for route in ("/api-keys", "/org-keys")]
    server.admin("ban", user.email)
    assert [send(client, "/hyperlink").status_code for client in (user, *keys)] == [401] * 3
    assert log_in(server, user.email).status_code == 403


def test_the_operator_adjusts_credits_and_the_ledger_pages_by_time(server, user):
    assert server.admin("credits", user.email, "25") == f"{user.email} has 1025 credits.\n"
    server.admin("credits", user.email, "-1000")
    assert server.cli("admin", "credits", user.email, "-26").returncode == 1
    assert (user.balance(), user.events()[-1]["actor"]) == (25, "system")

    first = user.ok("GET", "/api/credits/ledger?limit=2")
    rest = user.ok("GET", "/api/credits/ledger", params={"before": first[-1]["at"], "limit": 9999})
    assert [(entry["delta"], entry["reason"]) for entry in first + rest] == [
        (-1000, "operator"),
        (25, "operator"),
        (1000, "signup"),
    ]
    assert user.status("GET", "/api/credits/ledger?before=yesterday") == 400


def test_refused_input_exits_1_and_misuse_exits_2(shared_servers, tmp_path):
    server = shared_servers(None)
    for arguments, code, words in [
        (["admin", "ban", "nobody@example.org"], 1, "No account has the address"),
        (["replay", "--check", "--data", str(tmp_path / "typo")], 1, "There is no store"),
        (["admin", "credits", "ada@example.org", "many"], 2, "invalid int"),
    ]:
        done = server.cli(*arguments)
        assert (done.returncode, words in done.stderr) == (code, True), done.stderr
