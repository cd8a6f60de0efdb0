"""Mailed links and authenticator codes, as a person gets them."""

import hmac
import re
import time
from base64 import b32decode
from uuid import uuid4

from tests.harness.server import PASSWORD
from tests.harness.waiting import eventually


def new_address():
    return f"{uuid4().hex[:12]}@example.org"


def register(server, email, **more):
    return server.client().post(
        "/auth/register", json={"email": email, "password": PASSWORD, "displayName": "Bo", **more}
    )


def holder_of(server, registered):
    made = registered.json()
    client = server.client(made["accessToken"])
    client.id, client.email = made["user"]["id"], made["user"]["email"]
    return client


def mailed_token(mailbox, email, page):
    """It ends the first link to this page of the console."""

    def tokens():
        return re.findall(rf"^http://\S+/#/{page}/(\S+)", "".join(one.get_content() for one in mailbox.to(email)), re.M)

    return eventually(tokens)[0]


def verification_token(user, mailbox):
    user.ok("POST", "/auth/email/send-link")
    return mailed_token(mailbox, user.email, "verify")


def reset_token(server, email, mailbox):
    server.client().ok("POST", "/auth/password/forgot", {"email": email})
    return mailed_token(mailbox, email, "reset")


def invite(owner, email, **more):
    workspace = owner.ok("POST", "/workspaces", {"name": "Lab"})["id"]
    return owner.ok("POST", f"/workspaces/{workspace}/invites", {"email": email, **more})


def code_at(secret, period):
    """RFC 6238, written apart from the product's."""
    digest = hmac.digest(b32decode(secret), period.to_bytes(8), "sha1")
    start = digest[-1] & 15
    return f"{(int.from_bytes(digest[start : start + 4]) & 0x7FFFFFFF) % 10**6:06}"


class Authenticator:
    """It turns the second factor on with the present code."""

    def __init__(self, user, mailbox):
        user.ok("POST", "/auth/email/verify", {"token": verification_token(user, mailbox)})
        self.offered = user.ok("POST", "/auth/totp", {"password": PASSWORD})
        self._period = int(time.time()) // 30
        self.recovery_codes = user.ok("POST", "/auth/totp/confirm", {"code": self.code(0)})["recoveryCodes"]

    def code(self, periods_later):
        return code_at(self.offered["secret"], self._period + periods_later)
