import pytest

from tests.accounts.admission import holder_of, invite, mailed_token, new_address, register, reset_token
from tests.cases.cases import Case, connect_agent
from tests.harness.server import PASSWORD


def is_verified(user):
    return user.ok("GET", "/auth/me")["user"]["emailVerified"]


def test_a_mailed_link_lets_a_new_person_into_a_case_and_proves_the_address(server, user, mailbox):
    case, email = Case(user), new_address()
    sent = case.ok("POST", "/invites", {"email": email.upper(), "role": "reader"})
    token = mailed_token(mailbox, email, "invites")
    shown = server.client().ok("GET", f"/invites/{token}")
    assert (shown["invitedBy"], shown["invitedEmail"], shown["isCase"], shown["isValid"]) == ("Ada", email, True, True)
    guest = holder_of(server, register(server, email, invite=token))
    assert (guest.ok("GET", f"/workspaces/{case.id}")["role"], is_verified(guest)) == ("viewer", True)
    [listed] = user.ok("GET", f"/workspaces/{case.id}/invites")["invites"]
    assert (listed["id"], listed["status"], listed["acceptedBy"]) == (sent["id"], "accepted", guest.id)
    assert user.ok("GET", f"/workspaces/{case.id}/invites?status=pending")["invites"] == []
    assert guest.status("GET", f"/workspaces/{case.id}/invites") == 403


@pytest.mark.sqlite_only
def test_the_link_that_an_admin_copies_admits_but_proves_nothing(server, user):
    guest = server.user()
    sent = invite(user, guest.email)
    assert guest.ok("POST", f"/invites/{sent['inviteToken']}/accept")["workspaceId"] == sent["workspaceId"]
    assert (guest.ok("GET", f"/workspaces/{sent['workspaceId']}")["role"], is_verified(guest)) == ("editor", False)
    assert user.status("POST", f"/workspaces/{sent['workspaceId']}/invites", {"email": guest.email}) == 409


@pytest.mark.sqlite_only
def test_whoever_registered_another_persons_address_loses_it_with_every_key(server, user, mailbox):
    impostor = server.user()
    key, agent = server.client(impostor.ok("POST", "/api-keys", {})["key"]), connect_agent(impostor)
    sent = invite(user, impostor.email)
    assert impostor.status("GET", f"/workspaces/{sent['workspaceId']}") == 404
    assert impostor.status("POST", "/auth/totp", {"password": PASSWORD}) == 403

    reset = {"token": reset_token(server, impostor.email, mailbox), "newPassword": "the real owner's"}
    server.client().ok("POST", "/auth/password/reset", reset)
    assert [one.status("GET", "/auth/me") for one in (impostor, key, agent)] == [401, 401, 401]


@pytest.mark.sqlite_only
def test_a_reset_keeps_the_keys_of_a_verified_account(server, user, mailbox):
    server.admin("verify", user.email)
    key = server.client(user.ok("POST", "/api-keys", {})["key"])
    reset = {"token": reset_token(server, user.email, mailbox), "newPassword": "another password"}
    server.client().ok("POST", "/auth/password/reset", reset)
    assert key.status("GET", "/auth/me") == 200


@pytest.mark.sqlite_only
def test_an_erased_account_takes_the_invites_to_its_address(server, user):
    guest = server.user()
    workspace = invite(user, guest.email)["workspaceId"]
    guest.ok("POST", f"/trails/{guest.id}/erase", {})
    assert user.ok("GET", f"/workspaces/{workspace}/invites")["invites"] == []
    assert guest.email not in str(user.events(workspace))


def test_a_strict_server_admits_only_the_invited_and_names_only_verified_addresses(start_server, mailbox):
    server = start_server(SMTP_URL=mailbox.url, ATTESTARY_REGISTRATION="invite", ATTESTARY_VERIFY_EMAIL="on")
    credentials, email = {"email": new_address(), "password": PASSWORD}, new_address()
    server.admin("create", credentials["email"], input=PASSWORD)
    owner = holder_of(server, server.client().post("/auth/login", json=credentials))
    assert [register(server, email, **more).status_code for more in ({}, {"invite": "made up"})] == [403, 404]
    guest = holder_of(server, register(server, email, invite=invite(owner, email)["inviteToken"]))

    case, doc = Case(owner), owner.ok("POST", "/docs", {"title": "Passport"})["id"]
    grants = [
        (f"/api/cases/{case.id}/people", "reader"),
        (f"/workspaces/{owner.ok('GET', '/workspaces/default')['id']}/members", "viewer"),
        (f"/docs/{doc}/permissions", "viewer"),
    ]
    assert [owner.status("POST", path, {"email": email, "role": role}) for path, role in grants] == [409] * 3
    guest.ok("POST", "/auth/email/verify", {"token": mailed_token(mailbox, email, "verify")})
    assert [owner.status("POST", path, {"email": email, "role": role}) for path, role in grants] == [201] * 3
