import json

import pytest

from tests.harness.manuscripts import send
from tests.harness.waiting import eventually


@pytest.mark.parametrize(
    ("path", "shape"),
    [
        ("/api-keys", {"error": "Missing authorization header", "reason": "missing_credentials"}),
        ("/api/auth/me", {"code": "missing_credentials"}),
        ("/auth/me", {"error": "missing_credentials"}),
    ],
)
def test_each_route_refuses_in_its_own_contracts_shape(server, path, shape):
    refused = server.client().get(path)
    assert (refused.status_code, refused.headers["WWW-Authenticate"]) == (401, "Bearer")
    assert refused.json().items() >= (shape | {"requestId": refused.headers["X-Request-Id"]}).items()


def test_unknown_paths_and_methods_get_json(user):
    assert user.get("/nothing/here").json()["error"] == "not_found"
    assert user.post("/api/nothing").json()["code"] == "not_found"
    wrong = user.put("/workspaces")
    assert (wrong.status_code, wrong.headers["Allow"]) == (405, "GET, POST, HEAD, OPTIONS")
    assert (user.head("/workspaces").status_code, user.head("/workspaces").content) == (200, b"")


@pytest.mark.parametrize(
    ("body", "status", "code"),
    [
        (b'{"name": ', 400, "invalid_json"),
        (b'{"name": "\xff"}', 400, "invalid_json"),
        (b'{"name": "\\ud800"}', 400, "invalid_json"),
        (b"[]", 400, "invalid_request"),
        (b'{"name": 5}', 400, "invalid_request"),
        (b'{"name": "a", "description": "\\u0000"}', 400, "invalid_text"),
        (b'{"name": "a", "x": ' + b"[" * 64 + b"]" * 64 + b"}", 400, "json_too_deep"),
        (b"[" * 500_000, 400, "json_too_deep"),
        (b" " * (2**20 + 1), 413, "too_large"),
        ([b" " * 2**19] * 3, 413, "too_large"),
    ],
    ids=range(10),
)
def test_a_bad_body_is_refused_with_its_cause(user, body, status, code):
    refused = user.post("/workspaces", content=body if isinstance(body, bytes) else iter(body))
    assert (refused.status_code, refused.json()["error"]) == (status, code)


@pytest.mark.parametrize(
    "name", ["[" * 100, '\\"' + "{" * 90, "\\u0000", "'; DROP TABLE events; -- ? %s $1", "研究 🌊"]
)
def test_odd_text_stays_text(user, name):
    made = user.post("/workspaces", content=b"\xef\xbb\xbf" + json.dumps({"name": name}).encode())
    assert user.ok("GET", f"/workspaces/{made.json()['id']}")["name"] == name


@pytest.mark.parametrize(
    ("tail", "status"), [("%00", 400), ("a:b", 404), ("%FF", 404), ("x" * 5000, 404)], ids=range(4)
)
def test_an_odd_id_is_no_fault(user, tail, status):
    assert (user.status("GET", f"/workspaces/{tail}"), user.status("DELETE", f"/workspaces/{tail}")) == (status, status)


def test_a_request_is_logged_as_json_under_its_id_with_no_personal_text(server, user):
    sent = user.post("/workspaces?note=Zyxwv", json={"name": "Zyxwv"}, headers={"X-Request-Id": f"trace-{user.id}"})
    assert sent.headers["X-Request-Id"] == f"trace-{user.id}"
    eventually(lambda: f"trace-{user.id}" in server.log())
    [line] = [
        line for line in map(json.loads, server.log().splitlines()) if line.get("request_id") == f"trace-{user.id}"
    ]
    assert (line["route"], line["status"], line["actor"]) == ("/workspaces", 201, f"user:{user.id}")
    assert line["change"] == sent.headers["Attestary-Change"]
    assert not any(private in server.log() for private in ("Zyxwv", user.token, user.email))
    assert user.get("/", headers={"X-Request-Id": "<b> no"}).headers["X-Request-Id"].isalnum()


def test_other_sites_may_call_with_a_bearer_but_never_with_credentials(server):
    origin = {"Origin": "https://app.example"}
    preflight = server.client().options(
        "/api-keys", headers=origin | {"Access-Control-Request-Headers": "authorization"}
    )
    assert (preflight.status_code, preflight.headers["Access-Control-Allow-Headers"]) == (204, "authorization")
    refused = server.client().get("/api-keys", headers=origin)
    assert refused.headers["Access-Control-Allow-Origin"] == "*"
    assert "Attestary-Change" in refused.headers["Access-Control-Expose-Headers"]
    assert "Access-Control-Allow-Credentials" not in refused.headers


def test_the_operator_can_narrow_origins_and_switch_off_limits_and_billing(start_server):
    server = start_server(
        ATTESTARY_CORS_ORIGINS="https://app.example", ATTESTARY_RATE_LIMITS="off", ATTESTARY_BILLING="off"
    )
    user = server.user()
    for origin, allowed in ("https://app.example", "https://app.example"), ("https://app.example.net", None):
        assert user.get("/", headers={"Origin": origin}).headers.get("Access-Control-Allow-Origin") == allowed
    linked = send(user, "/hyperlink")
    assert (linked.status_code, "RateLimit-Limit" in linked.headers, user.balance()) == (200, False, 1000)

    server.environment["ATTESTARY_REGISTRATION"] = "ajar"
    refused = server.cli("serve")
    assert (refused.returncode, "ATTESTARY_REGISTRATION" in refused.stderr) == (1, True)


def test_health(server):
    client = server.client()
    assert client.get("/health").text == "ok"
    health = client.ok("GET", "/health", headers={"Accept": "application/json"})
    assert (health["status"], health["checks"].keys()) == ("healthy", {"database", "storage", "followers"})
    assert client.ok("GET", "/health/ready") == client.ok("GET", "/health/db") == {"ready": True}
    assert client.ok("GET", "/health/live") == {"alive": True}
    assert "/hyperlink" in client.ok("GET", "/")["routes"]
