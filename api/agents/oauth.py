"""OAuth 2.1 as MCP hosts use it: discovery (RFC 9728, 8414), registration (RFC 7591) and a code with PKCE."""

from typing import Annotated

from msgspec import UNSET, Meta, Struct, UnsetType, to_builtins

from attestary.api.agents.login import AGENT_LOGINS, consent_page
from attestary.api.http.call import Call
from attestary.api.http.contracts import OAUTH
from attestary.api.http.forms import UrlEncoded
from attestary.api.http.operation import Routes
from attestary.api.http.policies import anyone
from attestary.commands.agents import oauth as commands
from attestary.commands.ports.work import Work
from attestary.domain.agents.grant import Scope
from attestary.domain.times import unix_seconds

route = Routes(OAUTH, "OAuth")


class ProtectedResource(Struct):
    resource: str
    authorization_servers: list[str]
    resource_name: str = "Attestary"
    scopes_supported: tuple[Scope, ...] = ("read", "write")
    bearer_methods_supported: tuple[str, ...] = ("header",)


class AuthorizationServer(Struct):
    issuer: str
    authorization_endpoint: str
    token_endpoint: str
    registration_endpoint: str
    scopes_supported: tuple[Scope, ...] = ("read", "write")
    response_types_supported: tuple[str, ...] = ("code",)
    grant_types_supported: tuple[str, ...] = ("authorization_code",)
    token_endpoint_auth_methods_supported: tuple[str, ...] = ("none",)
    code_challenge_methods_supported: tuple[str, ...] = ("S256",)
    authorization_response_iss_parameter_supported: bool = True


class NewClient(Struct):
    redirect_uris: Annotated[list[str], Meta(min_length=1, max_length=10)]
    client_name: str | None = None


class RegisteredClient(Struct):
    client_id: str
    client_name: str
    redirect_uris: list[str]
    token_endpoint_auth_method: str = "none"
    grant_types: tuple[str, ...] = ("authorization_code",)
    response_types: tuple[str, ...] = ("code",)


class AuthorizationRequest(Struct, omit_defaults=True):
    response_type: str
    client_id: str
    code_challenge: str
    code_challenge_method: str
    redirect_uri: str | None = None
    scope: str | None = None
    state: str | None = None
    resource: str | None = None


class TokenRequest(UrlEncoded, omit_defaults=True):
    grant_type: str
    client_id: str | None = None
    code: str | None = None
    code_verifier: str | None = None
    redirect_uri: str | None = None
    resource: str | None = None


class AccessToken(Struct):
    access_token: str
    scope: Scope
    expires_in: int | UnsetType = UNSET
    token_type: str = "Bearer"


@route("GET /.well-known/oauth-protected-resource/mcp", allow=anyone)
def describe_mcp_resource(call: Call) -> ProtectedResource:
    """Tells an MCP client where to get a token for /mcp."""
    return ProtectedResource(resource=f"{call.site}/mcp", authorization_servers=[call.site])


@route("GET /.well-known/oauth-protected-resource", allow=anyone)
def describe_protected_resource(call: Call) -> ProtectedResource:
    """Tells a client where to get a token for this server."""
    return ProtectedResource(resource=call.site, authorization_servers=[call.site])


@route("GET /.well-known/oauth-authorization-server", allow=anyone)
def describe_authorization_server(call: Call) -> AuthorizationServer:
    """Lists the routes of OAuth, and what they take."""
    return AuthorizationServer(
        issuer=call.site,
        authorization_endpoint=f"{call.site}/oauth/authorize",
        token_endpoint=f"{call.site}/oauth/token",
        registration_endpoint=f"{call.site}/oauth/register",
    )


@route("POST /oauth/register", allow=anyone, status=201, limit=AGENT_LOGINS)
def register_oauth_client(call: Call, body: NewClient) -> RegisteredClient:
    """Gives a client its id. It gets no secret, and no rights until a person approves it."""
    client_id, client = commands.register_client(body.client_name, body.redirect_uris, tokens=call.services.tokens)
    return RegisteredClient(client_id=client_id, client_name=client.name, redirect_uris=client.redirect_uris)


@route("GET /oauth/authorize", allow=anyone, status=302, limit=AGENT_LOGINS)
def authorize_oauth_client(call: Call, work: Work, query: AuthorizationRequest) -> None:
    """Sends a browser to the consent page. A refusal is shown here, since anyone can register a redirect URI."""
    services = call.services
    grant_id = commands.ask_for_consent(
        work, to_builtins(query), site=call.site, oauth=services.oauth, tokens=services.tokens
    )
    call.headers["location"] = consent_page(call, grant_id)


@route("POST /oauth/token", allow=anyone, limit=AGENT_LOGINS)
def exchange_oauth_code(call: Call, work: Work, form: TokenRequest) -> AccessToken:
    """Gives an agent's token for a code, once. It lasts as long as the person chose, and has no refresh token."""
    services = call.services
    token, consent = commands.exchange_code(
        work, to_builtins(form), site=call.site, oauth=services.oauth, tokens=services.tokens
    )
    ends = consent.token_expires_at
    expires_in = max(0, unix_seconds(ends) - unix_seconds(work.now)) if ends else UNSET
    return AccessToken(access_token=token, scope=consent.scope, expires_in=expires_in)
