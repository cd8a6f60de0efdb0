import asyncio
import time
from base64 import urlsafe_b64encode
from hashlib import sha256
from urllib.parse import parse_qsl, urlsplit

import httpx2
import pytest
from mcp import Client
from mcp.client.auth import AuthorizationCodeResult, OAuthClientProvider
from mcp.client.streamable_http import streamable_http_client
from mcp.shared.auth import OAuthClientMetadata

from attestary.domain.agents.clients import Client as OAuthClient
from attestary.domain.agents.clients import checked_redirect_uri
from attestary.domain.errors import Malformed

CALLBACK = "http://127.0.0.1:1/callback"
VERIFIER = "v" * 43
CHALLENGE = urlsafe_b64encode(sha256(VERIFIER.encode()).digest()).decode().rstrip("=")


def grant_path(redirect):
    return f"/api/agentic/login/transient/{redirect.headers['location'].partition('/#/agents/')[2]}"


def answer_in(login):
    return dict(parse_qsl(urlsplit(login["redirectUrl"]).query))


class Storage:
    tokens = client = None

    async def get_tokens(self):
        return self.tokens

    async def set_tokens(self, tokens):
        self.tokens = tokens

    async def get_client_info(self):
        return self.client

    async def set_client_info(self, client):
        self.client = client


def test_the_official_client_connects_by_oauth_until_its_agent_is_revoked(server, user):
    storage, answers = Storage(), []

    async def consent(url):
        answers.append(answer_in(user.ok("POST", f"{grant_path(server.client().get(url))}/approve", {})))

    async def callback():
        return AuthorizationCodeResult(**answers[-1])

    async def session():
        metadata = OAuthClientMetadata(client_name="Desk", redirect_uris=[CALLBACK])
        auth = OAuthClientProvider(f"{server.url}/mcp", metadata, storage, consent, callback)
        async with (
            httpx2.AsyncClient(auth=auth, trust_env=False, timeout=120) as http,
            Client(streamable_http_client(f"{server.url}/mcp", http_client=http)) as client,
        ):
            assert client.protocol_version == "2026-07-28"
            return (await client.call_tool("create_case", {"visa": "niw"})).structured_content["id"]

    case_id = asyncio.run(session())
    [agent] = user.ok("GET", "/api/auth/agent-tokens")
    assert (agent["name"], {event["actor"] for event in user.events(case_id)}) == ("Desk", {f"agent:{agent['id']}"})
    user.ok("DELETE", f"/api/auth/agent-tokens/{agent['id']}")
    ping = {"jsonrpc": "2.0", "id": 1, "method": "ping"}
    assert server.client(storage.tokens.access_token).status("POST", "/mcp", ping) == 401


class Flow:
    def __init__(self, user, callback=CALLBACK):
        self.user, self.anyone = user, user.server.client()
        self.client_id = self.anyone.ok("POST", "/oauth/register", {"redirect_uris": [callback]})["client_id"]

    def authorize(self, **changes):
        query = {"response_type": "code", "code_challenge": CHALLENGE, "code_challenge_method": "S256", "state": "a&b"}
        return self.anyone.get("/oauth/authorize", params=query | {"client_id": self.client_id} | changes)

    def approve(self, **changes):
        self.path = grant_path(self.authorize(**changes))
        return answer_in(self.user.ok("POST", f"{self.path}/approve", {"expiresInSeconds": 3600}))["code"]

    def exchange(self, code, **changes):
        form = {"grant_type": "authorization_code", "client_id": self.client_id, "code_verifier": VERIFIER}
        return self.anyone.post("/oauth/token", data=form | {"code": code} | changes)


@pytest.mark.sqlite_only
def test_a_bad_request_is_refused_and_sends_the_browser_nowhere(user):
    flow = Flow(user)
    for changes, error in [
        ({"client_id": "made up"}, "invalid_request"),
        ({"redirect_uri": "https://elsewhere.example/callback"}, "invalid_request"),
        ({"code_challenge": ""}, "invalid_request"),
        ({"code_challenge_method": "plain"}, "invalid_request"),
        ({"response_type": "token"}, "unsupported_response_type"),
        ({"resource": "https://elsewhere.example/mcp"}, "invalid_target"),
    ]:
        refusal = flow.authorize(**changes)
        assert (refusal.status_code, refusal.json()["error"]) == (400, error), changes


@pytest.mark.sqlite_only
def test_a_wrong_reused_expired_or_foreign_code_is_refused(server, user):
    flow = Flow(user)
    code = flow.approve(scope="read offline_access")
    assert server.user().ok("GET", flow.path)["redirectUrl"] is None
    with server.services() as services:
        expired = services.tokens.sign("code", flow.path.rpartition("/")[2], int(time.time()) - 1)
    for given, changes, error in [
        (code[:-8] + "A" * 8, {}, "invalid_grant"),
        (expired, {}, "invalid_grant"),
        (code, {"client_id": Flow(user).client_id}, "invalid_grant"),
        (code, {"code_verifier": "w" * 43}, "invalid_grant"),
        (code, {"code_verifier": ""}, "invalid_request"),
        (code, {"redirect_uri": f"{CALLBACK}/other"}, "invalid_request"),
        (code, {"grant_type": "password"}, "unsupported_grant_type"),
    ]:
        refusal = flow.exchange(given, **changes)
        assert (refusal.status_code, refusal.json()["error"]) == (400, error), changes
    token = flow.exchange(code).json()
    assert (token["scope"], 3000 < token["expires_in"] <= 3600) == ("read", True)
    assert flow.exchange(code).json()["error"] == "invalid_grant"


@pytest.mark.sqlite_only
def test_a_person_who_thinks_again_sends_back_a_refusal(server, user):
    flow = Flow(user)
    code = flow.approve()
    user.ok("POST", f"{flow.path}/deny")
    login = user.ok("GET", flow.path)
    assert answer_in(login) == {"error": "access_denied", "state": "a&b", "iss": server.url}
    assert (login["returnsTo"], flow.exchange(code).json()["error"]) == ("127.0.0.1:1", "invalid_grant")


@pytest.mark.parametrize(
    "uri",
    [
        "javascript:alert(1)",
        "JavaScript:a",
        "http://example.org/",
        "http://localhost.example.org/",
        "https://a@b.org/",
        "https://a.org/#b",
        "/a",
    ],
)
def test_a_redirect_uri_that_could_leak_a_code_or_run_script_is_refused(uri):
    with pytest.raises(Malformed):
        checked_redirect_uri(uri)


def test_only_a_loopback_redirect_may_change_its_port():
    uris = ["http://[::1]:1/a", "https://host.example/a", "cursor://app/a"]
    client = OAuthClient("Desk", list(map(checked_redirect_uri, uris)))
    tried = [*uris, "http://[::1]:2/a", "https://host.example:2/a", "http://[::1]:2/b"]
    assert list(map(client.may_return_to, tried)) == [True] * 4 + [False] * 2
