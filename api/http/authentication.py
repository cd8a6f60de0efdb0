"""Turns a request's credential into a caller."""

from attestary.api.accounts.development import development_caller
from attestary.api.accounts.signing_in import SESSION_COOKIE
from attestary.api.agents.last_use import note_use
from attestary.api.http.call import Call
from attestary.api.http.origins import is_cross_site
from attestary.domain.accounts.api_keys import KEY_PREFIX
from attestary.domain.accounts.caller import Caller, person
from attestary.domain.agents.agents import TOKEN_PREFIX
from attestary.domain.errors import Forbidden, Unauthenticated
from attestary.domain.log.read_model import Reader
from attestary.domain.times import now_text
from attestary.projections.accounts.accounts import account_by_id
from attestary.projections.accounts.api_keys import live_key
from attestary.projections.accounts.sessions import is_signed_in
from attestary.projections.agents.agents import agent_by_token
from attestary.projections.workspaces.workspaces import workspace_by_id

SAFE_METHODS = ("GET", "HEAD", "OPTIONS")


def authenticate(call: Call, reader: Reader) -> Caller:
    request = call.request
    if header := request.get_header("authorization"):
        scheme, _, token = header.partition(" ")
        token = token.strip() if scheme.lower() == "bearer" else header
        return token_holder(call, reader, token)
    if call.services.settings.dev and (caller := development_caller(call, reader)):
        return caller
    if cookies := request.get_cookie_values(SESSION_COOKIE):
        if request.method not in SAFE_METHODS and is_cross_site(request):
            raise Forbidden("cross_site_request", "Another site cannot write with your session cookie.")
        return _session_holder(call, reader, cookies[0])
    raise Unauthenticated("missing_credentials", "Send a token or an API key as `Authorization: Bearer …`.")


def token_holder(call: Call, reader: Reader, token: str) -> Caller:
    if token.startswith(KEY_PREFIX):
        return _key_holder(reader, token)
    return _agent(call, reader, token) if token.startswith(TOKEN_PREFIX) else _session_holder(call, reader, token)


def _agent(call: Call, reader: Reader, token: str) -> Caller:
    row = agent_by_token(reader, token)
    if not (row and row.is_live(now_text()) and _is_active(reader, row.account_id)):
        raise Unauthenticated("invalid_token", "This agent token is unknown, unconfirmed, expired or revoked.")
    note_use(call.services, row.id)
    return Caller("agent", row.id, row.account_id, reads_only=row.agent.scope == "read")


def _session_holder(call: Call, reader: Reader, token: str) -> Caller:
    claims = call.services.tokens.read("access", token)
    if not is_signed_in(reader, claims["sub"], claims["sid"]):
        raise Unauthenticated("session_ended", "This session has ended. Sign in again.")
    return person(claims["sub"], claims["sid"])


def _key_holder(reader: Reader, token: str) -> Caller:
    key = live_key(reader, token)
    if key and key.for_workspace:
        workspace = workspace_by_id(reader, key.owner_id)
        if workspace and not workspace.is_deleted and _is_active(reader, workspace.owner_id):
            return Caller("key", key.id, workspace_id=key.owner_id)
    elif key and _is_active(reader, key.owner_id):
        return Caller("key", key.id, key.owner_id)
    raise Unauthenticated("invalid_key", "This API key is unknown or revoked, or its owner is suspended.")


def _is_active(reader: Reader, account_id: str) -> bool:
    account = account_by_id(reader, account_id)
    return account is not None and account.status == "active"
