from urllib.parse import parse_qs, urlsplit

import pytest

from tests.accounts.admission import Authenticator, reset_token
from tests.harness.crowd import at_once
from tests.harness.server import PASSWORD


def log_in(user, code="", route="/auth/login"):
    return user.server.client().post(route, json={"email": user.email, "password": PASSWORD, "code": code})


def test_both_sign_in_routes_need_a_code_and_take_it_once(server, user, mailbox):
    earlier = server.client(log_in(user).json()["accessToken"])
    app = Authenticator(user, mailbox)
    assert parse_qs(urlsplit(app.offered["uri"]).query)["secret"] == [app.offered["secret"]]
    assert (earlier.status("GET", "/auth/me"), user.status("GET", "/auth/me")) == (401, 200)
    assert log_in(user).json()["error"] == log_in(user, route="/api/auth/login").json()["code"] == "code_required"
    assert sorted(at_once(3, lambda _: log_in(user, app.code(1)).status_code)) == [200, 401, 401]
    assert log_in(user, app.recovery_codes[0].upper().replace("-", " "), "/api/auth/login").status_code == 200
    assert user.ok("GET", "/auth/totp") == {"enabled": True, "recoveryCodesLeft": 9}
    stored = str(server.sql(f"SELECT payload, secret FROM events WHERE trail = '{user.id}'"))
    assert [one for one in (app.offered["secret"], *app.recovery_codes) if one in stored] == []


@pytest.mark.sqlite_only
def test_renewing_the_recovery_codes_and_turning_it_off_take_both_factors(user, mailbox):
    old = Authenticator(user, mailbox).recovery_codes
    new = user.ok("POST", "/auth/totp/recovery-codes", {"password": PASSWORD, "code": old[0]})["recoveryCodes"]
    attempts = [(PASSWORD, old[1]), (PASSWORD, ""), ("not the password", new[0]), (PASSWORD, new[0])]
    statuses = [user.status("POST", "/auth/totp/disable", {"password": one, "code": code}) for one, code in attempts]
    assert (statuses, log_in(user).status_code) == ([401, 401, 401, 200], 200)


@pytest.mark.sqlite_only
def test_a_reset_leaves_it_on_guesses_are_throttled_and_the_operator_can_remove_it(server, user, mailbox):
    app = Authenticator(user, mailbox)
    reset = {"token": reset_token(server, user.email, mailbox), "newPassword": PASSWORD}
    server.client().ok("POST", "/auth/password/reset", reset)
    assert [log_in(user, code).status_code for code in ["wrong"] * 10 + [app.code(1)]] == [401] * 10 + [429]
    server.admin("remove-totp", user.email)
    assert log_in(user).status_code == 200
