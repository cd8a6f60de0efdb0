from datetime import timedelta
from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.agents.tokens import Label
from attestary.api.http.call import Call
from attestary.api.http.contracts import CASES
from attestary.api.http.operation import Routes
from attestary.api.http.policies import anyone, signed_in
from attestary.commands.agents import grants
from attestary.commands.agents.oauth import way_back
from attestary.commands.ports.limits import Limit
from attestary.commands.ports.work import Work
from attestary.domain.agents.grant import Scope, Status, status_at
from attestary.domain.log.read_model import Reader
from attestary.domain.times import now_text
from attestary.projections.agents.grants import grant_by_id

PATH = "/api/agentic/login/transient"
POLL_SECONDS = 2
AGENT_LOGINS = Limit("agent logins", 300, 60)

route = Routes(CASES, "Agents")


class LoginRequest(Struct, rename="camel"):
    name: Annotated[str, Meta(max_length=64)]
    entity_id: Annotated[str, Meta(max_length=128)]
    scope: Scope = "write"


class Login(Struct, rename="camel"):
    transient_token: str
    claim_secret: str
    login_url: str
    claim_url: str
    ack_url: str
    scope_requested: Scope
    expires_at: str
    poll_interval_seconds: int
    docs: str


class LoginStatus(Struct, rename="camel"):
    """By OAuth, show `returnsTo` with the question, and go to `redirectUrl` once the person has answered it."""

    agent_name: str
    scope_requested: Scope
    scope_granted: Scope | None
    status: Status
    expires_at: str
    returns_to: str | None
    redirect_url: str | None


class Approval(Label, rename="camel"):
    scope: Scope | None = None
    expires_in_seconds: Annotated[int, Meta(ge=1, le=10**9)] | None = None


class ClaimSecret(Struct, rename="camel"):
    claim_secret: str


class Waiting(Struct):
    status: Status = "pending"


class ProvisionalToken(Struct, rename="camel"):
    token: str
    name: str
    scope: Scope
    ack_url: str
    status: Status = "approved"
    message: str = "Store this token now, then POST to ackUrl with it as the bearer. It works only after that."


@route(f"POST {PATH}", allow=anyone, status=201, limit=AGENT_LOGINS)
def start_agent_login(call: Call, work: Work, body: LoginRequest) -> Login:
    """Show `loginUrl` to the person, and poll `claimUrl` with the secret. The request lasts five minutes."""
    asked, site = grants.ask_for_grant(work, body.name, body.entity_id, body.scope), call.site
    return Login(
        transient_token=asked.id,
        claim_secret=asked.secret,
        login_url=consent_page(call, asked.id),
        claim_url=f"{site}{PATH}/{asked.id}/claim",
        ack_url=f"{site}{PATH}/{asked.id}/ack",
        scope_requested=body.scope,
        expires_at=asked.request.expires_at,
        poll_interval_seconds=POLL_SECONDS,
        docs=f"{site}/openapi.json",
    )


@route(f"GET {PATH}/{{id}}", allow=signed_in)
def get_agent_login(call: Call, reader: Reader, grant_id: str) -> LoginStatus:
    """Tells the consent page who asks for what."""
    row = grant_by_id(reader, grant_id)
    request = row.request
    status = status_at(now_text(), row.status, request)
    return LoginStatus(
        agent_name=request.name,
        scope_requested=request.scope,
        scope_granted=row.scope,
        status=status,
        expires_at=request.expires_at,
        returns_to=request.callback.destination if request.callback else None,
        redirect_url=way_back(grant_id, row, call.caller, site=call.site, tokens=call.services.tokens),
    )


@route(f"POST {PATH}/{{id}}/approve", allow=signed_in)
def approve_agent_login(call: Call, work: Work, grant_id: str, body: Approval) -> LoginStatus:
    """With no `expiresInSeconds`, the token lasts until it is revoked."""
    life = timedelta(seconds=body.expires_in_seconds) if body.expires_in_seconds else None
    grants.approve_grant(work, grant_id, body.scope, body.label, life)
    return get_agent_login(call, work, grant_id)


@route(f"POST {PATH}/{{id}}/deny", allow=signed_in, status=204)
def deny_agent_login(work: Work, grant_id: str) -> None:
    """Turns down an agent's request to connect."""
    grants.deny_grant(work, grant_id)


@route(f"POST {PATH}/{{id}}/claim", allow=anyone, status=(200, 202))
def claim_agent_token(call: Call, work: Work, grant_id: str, body: ClaimSecret) -> ProvisionalToken | Waiting:
    """The token is handed out once."""
    if delivery := grants.claim_token(work, grant_id, body.claim_secret):
        return ProvisionalToken(
            token=delivery.token, name=delivery.name, scope=delivery.scope, ack_url=f"{call.site}{PATH}/{grant_id}/ack"
        )
    call.status = 202
    return Waiting()


@route(f"POST {PATH}/{{id}}/ack", allow=anyone, status=204)
def confirm_agent_token(call: Call, work: Work, grant_id: str) -> None:
    """Send the new token as the bearer. It replaces this person's earlier token for the same `entityId`."""
    grants.confirm_token(work, grant_id, call.request.get_header("authorization", default="").rpartition(" ")[2])


def consent_page(call: Call, grant_id: str) -> str:
    return f"{(call.services.settings.console_url or call.site).rstrip('/')}/#/agents/{grant_id}"
