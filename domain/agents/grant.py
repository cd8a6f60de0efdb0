"""The device grant by which an agent gets a token: it asks, a person approves, it claims the token and confirms.

By OAuth the same request and approval end in a code, which the agent exchanges for the token.
"""

from datetime import timedelta
from hmac import compare_digest
from typing import Literal

from msgspec import Struct

from attestary.domain.accounts.api_keys import token_hash
from attestary.domain.agents.clients import Callback
from attestary.domain.errors import Conflict, Forbidden, Gone, NotFound, Unauthenticated
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event
from attestary.domain.texts import one_line
from attestary.domain.times import shifted

Scope = Literal["read", "write"]
Status = Literal["pending", "approved", "delivered", "denied", "claimed", "expired"]

GRANT_LIFE = timedelta(minutes=5)


class Request(Struct, frozen=True):
    name: str
    entity_id: str
    scope: Scope
    expires_at: str
    callback: Callback | None = None  # If it came by OAuth.


class Consent(Struct, frozen=True):
    account_id: str
    scope: Scope
    alias: str | None
    token_expires_at: str | None


class GrantRequested(Event):
    """Its secret is the hash of the claim secret."""

    TOPIC = "grant.requested"
    TEXT = "The agent “{request.name}” asked to {request.scope}"
    request: Request

    def apply(self, grant: "Grant") -> None:
        grant.request, grant.secret_hash = self.request, self.secret or ""


class GrantApproved(Event):
    TOPIC = "grant.approved"
    TEXT = "Let an agent {consent.scope}"
    PERSONAL = True
    consent: Consent

    def apply(self, grant: "Grant") -> None:
        grant.status, grant.consent = "approved", self.consent


class GrantDenied(Event):
    TOPIC = "grant.denied"
    TEXT = "Refused an agent"

    def apply(self, grant: "Grant") -> None:
        grant.status = "denied"


class TokenDelivered(Event):
    """Its secret is the token's hash."""

    TOPIC = "grant.delivered"
    TEXT = "An agent fetched its token"

    def apply(self, grant: "Grant") -> None:
        grant.status, grant.token_hash = "delivered", self.secret or ""


class TokenConfirmed(Event):
    TOPIC = "grant.confirmed"
    TEXT = "An agent confirmed its token"

    def apply(self, grant: "Grant") -> None:
        grant.status = "claimed"


def status_at(now: str, status: Status, request: Request) -> Status:
    return "expired" if status not in ("denied", "claimed") and now >= request.expires_at else status


def no_such_grant() -> NotFound:
    return NotFound("grant_not_found", "There is no such login request.")


class Grant(Aggregate):
    KIND = "grant"

    request: Request | None = None
    status: Status = "pending"
    secret_hash: str = ""
    consent: Consent | None = None
    token_hash: str = ""

    def ask(
        self, name: str, entity_id: str, scope: Scope, secret: str, now: str, callback: Callback | None = None
    ) -> Request:
        names = one_line(name, "The agent's name", 64), one_line(entity_id, "The entityId", 128)
        request = Request(*names, scope, shifted(now, GRANT_LIFE), callback)
        self.record(GrantRequested(request), token_hash(secret))
        return request

    def asked(self) -> Request:
        if self.request is None:
            raise no_such_grant()
        return self.request

    def approve(self, consent: Consent, now: str) -> None:
        if self._unexpired(now) != "pending":
            raise Conflict("grant_decided", "This login request was already approved or refused.")
        self.record(GrantApproved(consent))

    def deny(self, account_id: str) -> None:
        """Whoever approved can think again, until the agent has confirmed. After that, revoke its token."""
        self.asked()
        if self.status == "claimed" or (self.consent and self.consent.account_id != account_id):
            raise no_such_grant()
        if self.status != "denied":
            self.record(GrantDenied())

    def deliver(self, secret: str, token: str, now: str) -> Consent | None:
        """None while nobody has decided."""
        self.asked()
        if not compare_digest(token_hash(secret), self.secret_hash):
            raise Unauthenticated("invalid_claim_secret", "This is not the claim secret of this login request.")
        match self._unexpired(now):
            case "denied":
                raise Forbidden("grant_denied", "The person refused this login.")
            case "delivered" | "claimed":
                raise Gone("grant_used", "The token was already handed out. Start a new login.")
            case "approved":
                self.record(TokenDelivered(), token_hash(token))
        return self.consent

    def exchange(self, token: str, now: str) -> Consent:
        """By OAuth the token is handed out and in use at once."""
        if self.consent is None or self._unexpired(now) != "approved":
            raise Gone("grant_used", "This code was already used, or the person has thought again.")
        self.record(TokenDelivered(), token_hash(token))
        self.record(TokenConfirmed())
        return self.consent

    def confirm(self, token: str, now: str) -> Consent | None:
        """None if it was confirmed before."""
        status = self.request and status_at(now, self.status, self.request)
        if status not in ("delivered", "claimed") or not compare_digest(token_hash(token), self.token_hash):
            raise Unauthenticated("invalid_token", "Send the token of this login as a bearer, before it expires.")
        if status == "claimed":
            return None
        self.record(TokenConfirmed())
        return self.consent

    def _unexpired(self, now: str) -> Status:
        if (status := status_at(now, self.status, self.asked())) == "expired":
            raise Gone("grant_expired", "This login request has expired. Start a new one.")
        return status
