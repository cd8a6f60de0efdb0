import re

from tests.accounts.test_sessions import log_in
from tests.fakes.smtp import Mailbox
from tests.harness.server import PASSWORD
from tests.harness.waiting import eventually

NEW = "a brand new password"


def code_in(message):
    return re.search(r"^ey\S+", message.get_content(), re.MULTILINE)[0]


def test_changing_the_password_needs_the_old_one_and_ends_other_sessions(server, user):
    other = server.client(log_in(server, user.email).json()["accessToken"])
    assert user.status("POST", "/auth/password", {"currentPassword": "not this one", "newPassword": NEW}) == 401
    user.ok("POST", "/auth/password", {"currentPassword": PASSWORD, "newPassword": NEW})
    assert (user.status("GET", "/auth/me"), other.status("GET", "/auth/me")) == (200, 401)
    assert (log_in(server, user.email).status_code, log_in(server, user.email, NEW).status_code) == (401, 200)


def test_a_mailed_code_resets_the_password_once(server, user, mailbox):
    anyone = server.client()
    codes = []
    for count in 1, 2:
        assert anyone.status("POST", "/auth/password/forgot", {"email": user.email}) == 202
        codes.append(code_in(mailbox.wait_for(user.email, count)))

    attempts = [{"token": code, "newPassword": NEW} for code in (codes[0], codes[1], codes[1])]
    assert [anyone.status("POST", "/auth/password/reset", body) for body in attempts] == [401, 200, 401]
    assert user.status("GET", "/auth/me") == 401
    assert log_in(server, user.email, NEW).status_code == 200


def test_asking_for_a_reset_does_not_tell_whether_an_account_exists(server, user):
    known, unknown = (
        server.client().post("/auth/password/forgot", json={"email": e}) for e in (user.email, f"x{user.email}")
    )
    assert (known.status_code, known.json(), known.headers.keys()) == (202, unknown.json(), unknown.headers.keys())


def test_with_no_mail_server_a_reset_is_refused_and_the_operator_can_help(start_server):
    server = start_server()
    user = server.user()
    refused = server.client().post("/auth/password/forgot", json={"email": user.email})
    assert (refused.status_code, "SMTP_URL" in refused.json()["message"]) == (503, True)
    server.admin("password", user.email, input=NEW + "\n")
    assert (user.status("GET", "/auth/me"), log_in(server, user.email, NEW).status_code) == (401, 200)


def test_a_separate_worker_sends_the_mail_once_the_mail_server_is_back(start_server):
    mailbox = Mailbox()
    server = start_server(options=["--no-worker"], SMTP_URL=mailbox.url)
    user = server.user()
    server.client().ok("POST", "/auth/password/forgot", {"email": user.email})
    with server.worker() as worker:
        eventually(lambda: server.sql("SELECT error FROM deliveries") == [("mail_unavailable",)])
        with mailbox:
            assert code_in(mailbox.wait_for(user.email))
        worker.terminate()
        assert worker.wait() == 0
