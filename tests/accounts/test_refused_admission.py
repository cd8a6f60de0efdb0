"""Each kind of invite, code and link, in each way that it can be bad."""

from datetime import timedelta
from functools import cached_property

import pytest

from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.times import shifted
from attestary.domain.workspaces.invite import Invite
from tests.accounts.admission import Authenticator, invite, mailed_token, reset_token, verification_token
from tests.accounts.test_second_factor import log_in


class Kind:
    """`good` works for `user`, once."""

    def __init__(self, server, services, mailbox):
        self.server, self.services, self.mailbox, self.user = server, services, mailbox, server.user()
        self.good = self.issue()

    def wrong(self):
        return self.use(self.good[:-8] + "A" * 8)

    def reused(self):
        assert self.use(self.good).is_success
        return self.use(self.good)

    def foreign(self):
        return self.use(self.other.good)

    @cached_property
    def other(self):
        return type(self)(self.server, self.services, self.mailbox)


class Invites(Kind):
    def issue(self):
        self.owner = self.server.user()
        self.sent = invite(self.owner, self.user.email)
        self.path = f"/workspaces/{self.sent['workspaceId']}"
        return mailed_token(self.mailbox, self.user.email, "invites")

    def use(self, token):
        return self.user.post(f"/invites/{token}/accept")

    def expired(self):
        workspace, number = self.sent["workspaceId"], 10**9

        def send_last_week(work):
            then = shifted(work.now, timedelta(days=-7))
            work.load(Invite, workspace, str(number)).send(number, self.user.email, "viewer", self.owner.id, then)

        self.services.store.change(SYSTEM, send_last_week)
        return self.use(self.owner.ok("GET", f"{self.path}/invites")["invites"][0]["inviteToken"])

    def revoked(self):
        self.owner.ok("DELETE", f"{self.path}/invites/{self.sent['id']}")
        return self.use(self.good)

    def replaced(self):
        self.owner.ok("POST", f"{self.path}/invites", {"email": self.user.email, "role": "viewer"})
        return self.use(self.good)

    def from_a_former_admin(self):
        admin = self.server.user()
        self.owner.ok("POST", f"{self.path}/members", {"userId": admin.id, "role": "admin"})
        token = admin.ok("POST", f"{self.path}/invites", {"email": self.user.email})["inviteToken"]
        self.owner.ok("DELETE", f"{self.path}/members/{admin.id}")
        return self.use(token)


class VerificationLinks(Kind):
    def issue(self):
        return verification_token(self.user, self.mailbox)

    def use(self, token):
        return self.user.post("/auth/email/verify", json={"token": token})

    def expired(self):
        return self.use(self.services.tokens.sign("verification", self.user.id, 1))


class ResetLinks(Kind):
    def issue(self):
        return reset_token(self.server, self.user.email, self.mailbox)

    def use(self, token):
        return self.server.client().post("/auth/password/reset", json={"token": token, "newPassword": "a new password"})

    def expired(self):
        reset_id = self.services.tokens.read("reset", self.good)["rid"]
        return self.use(self.services.tokens.sign("reset", self.user.id, 1, rid=reset_id))

    def foreign(self):
        """The link names its account, so another's has to be given this one's name."""
        header, _, signature = self.other.good.split(".")
        return self.use(f"{header}.{self.good.split('.')[1]}.{signature}")

    def of_another_purpose(self):
        return self.use(verification_token(self.user, self.mailbox))


class Codes(Kind):
    def issue(self):
        self.app = Authenticator(self.user, self.mailbox)
        return self.app.code(1)

    def use(self, code):
        return log_in(self.user, code)

    def wrong(self):
        return self.use(next(code for code in ("000000", "111111") if code != self.good))

    def expired(self):
        return self.use(self.app.code(-3))

    def early(self):
        return self.use(self.app.code(20))


class RecoveryCodes(Kind):
    def issue(self):
        return Authenticator(self.user, self.mailbox).recovery_codes[0]

    def use(self, code):
        return log_in(self.user, code)


REFUSALS = [
    (Invites, "wrong", 404, "invite_not_found"),
    (Invites, "reused", 410, "invite_accepted"),
    (Invites, "expired", 410, "invite_expired"),
    (Invites, "foreign", 403, "invite_for_another"),
    (Invites, "revoked", 410, "invite_revoked"),
    (Invites, "replaced", 410, "invite_revoked"),
    (Invites, "from_a_former_admin", 410, "invite_revoked"),
    (VerificationLinks, "wrong", 400, "invalid_token"),
    (VerificationLinks, "reused", 409, "already_verified"),
    (VerificationLinks, "expired", 400, "token_expired"),
    (VerificationLinks, "foreign", 403, "link_for_another"),
    (ResetLinks, "wrong", 401, "invalid_token"),
    (ResetLinks, "reused", 401, "invalid_token"),
    (ResetLinks, "expired", 401, "token_expired"),
    (ResetLinks, "foreign", 401, "invalid_token"),
    (ResetLinks, "of_another_purpose", 401, "invalid_token"),
    (Codes, "wrong", 401, "invalid_code"),
    (Codes, "reused", 401, "invalid_code"),
    (Codes, "expired", 401, "invalid_code"),
    (Codes, "early", 401, "invalid_code"),
    (Codes, "foreign", 401, "invalid_code"),
    (RecoveryCodes, "wrong", 401, "invalid_code"),
    (RecoveryCodes, "reused", 401, "invalid_code"),
    (RecoveryCodes, "foreign", 401, "invalid_code"),
]


@pytest.fixture(scope="module")
def services(shared_servers):
    with shared_servers(None).services() as opened:
        yield opened


@pytest.mark.parametrize(("kind", "flaw", "status", "code"), REFUSALS)
def test_a_bad_invite_code_or_link_is_refused(shared_servers, services, mailbox, kind, flaw, status, code):
    refusal = getattr(kind(shared_servers(None), services, mailbox), flaw)()
    assert (refusal.status_code, refusal.json()["error"]) == (status, code)
