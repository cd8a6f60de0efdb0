"""OAuth's way to an agent. A client's id and a code are signed, so only the grant is stored."""

from functools import partial
from urllib.parse import urlencode

import msgspec

from attestary.commands.agents.grants import ask_for_grant, exchange_grant
from attestary.commands.ports.credentials import Tokens
from attestary.commands.ports.oauth import OAuth, Parameters
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.agents.clients import Callback, Client, checked_redirect_uri
from attestary.domain.agents.grant import Consent, Scope
from attestary.domain.errors import Gone, Malformed, NotFound, Unauthenticated
from attestary.domain.hashes import digest
from attestary.domain.ids import new_id
from attestary.domain.log.read_model import Reader
from attestary.domain.texts import one_line
from attestary.domain.times import unix_seconds
from attestary.projections.agents.grants import GrantRow, grant_by_id

LONGEST_STATE = 2000
_NEVER = 2**40


def register_client(name: str | None, redirect_uris: list[str], *, tokens: Tokens) -> tuple[str, Client]:
    """Gives its id."""
    name = one_line((name or "").strip()[:64] or "An MCP client", "`client_name`", 64)
    client = Client(name=name, redirect_uris=[checked_redirect_uri(uri) for uri in redirect_uris])
    return tokens.sign("client", new_id(), _NEVER, **msgspec.to_builtins(client)), client


def ask_for_consent(work: Work, query: Parameters, *, site: str, oauth: OAuth, tokens: Tokens) -> str:
    """Gives the grant's id."""
    find_client = partial(_client, tokens=tokens)
    asked = oauth.read_authorisation(query, find_client)
    _require_own_resource(query, site)
    if len(asked.callback.state or "") > LONGEST_STATE:
        raise Malformed("invalid_request", f"`state` has at most {LONGEST_STATE} characters.")
    client = find_client(asked.client_id)
    assert client
    scope: Scope = "read" if "read" in asked.scopes and "write" not in asked.scopes else "write"
    return ask_for_grant(work, client.name, _entity_id(asked.client_id), scope, asked.callback).id


def way_back(grant_id: str, grant: GrantRow, caller: Caller, *, site: str, tokens: Tokens) -> str | None:
    """Where the consent page sends the person. Only whoever approved gets the code."""
    if (callback := grant.request.callback) is None:
        return None
    if grant.status == "denied":
        answer = {"error": "access_denied"}
    elif grant.status == "approved" and grant.approver_id == caller.account_id:
        answer = {"code": tokens.sign("code", grant_id, unix_seconds(grant.request.expires_at))}
    else:
        return None
    answer |= {"iss": site} | ({"state": callback.state} if callback.state else {})
    return callback.redirect_uri + ("&" if "?" in callback.redirect_uri else "?") + urlencode(answer)


def exchange_code(work: Work, form: Parameters, *, site: str, oauth: OAuth, tokens: Tokens) -> tuple[str, Consent]:
    """Gives the token."""
    oauth.check_exchange(form, partial(_callback, work, tokens=tokens))
    _require_own_resource(form, site)
    try:
        return exchange_grant(work, tokens.read("code", form["code"])["sub"])
    except (Gone, Unauthenticated) as refusal:
        raise Malformed("invalid_grant", refusal.message) from None


def _client(client_id: str, *, tokens: Tokens) -> Client | None:
    try:
        return msgspec.convert(tokens.read("client", client_id), Client)
    except Unauthenticated:
        return None


def _callback(reader: Reader, client_id: str, code: str, *, tokens: Tokens) -> Callback | None:
    try:
        request = grant_by_id(reader, tokens.read("code", code)["sub"]).request
    except (Unauthenticated, NotFound):
        return None
    return request.callback if request.entity_id == _entity_id(client_id) else None


def _entity_id(client_id: str) -> str:
    """So a client that connects again replaces its earlier agent."""
    return f"oauth:{digest(client_id)[:32]}"


def _require_own_resource(parameters: Parameters, site: str) -> None:
    """Or another server could pass off our sign-in as its own, and be sent a token that works here (RFC 8707)."""
    if parameters.get("resource", site).rstrip("/").lower() not in (site.lower(), f"{site.lower()}/mcp"):
        raise Malformed("invalid_target", f"`resource` must be {site}/mcp.")
