import csv
import re

from tests.harness.places import SHARED, needs_shared

# Every route that needs no credential. Adding one is a decision, so it is made here by hand.
PUBLIC = {
    "GET /",
    "GET /.well-known/oauth-authorization-server",
    "GET /.well-known/oauth-protected-resource",
    "GET /.well-known/oauth-protected-resource/mcp",
    "POST /api/agentic/login/transient",
    "POST /api/agentic/login/transient/{id}/ack",
    "POST /api/agentic/login/transient/{id}/claim",
    "GET /api/articles",
    "GET /api/articles/{id}/file",
    "GET /api/articles/{id}/pages/{page}",
    "GET /api/articles/bulk",
    "GET /api/articles/export",
    "GET /api/articles/lookup",
    "GET /api/articles/related",
    "GET /api/articles/search",
    "GET /api/ask",
    "POST /api/ask",
    "POST /api/ask/sandbox",
    "POST /api/auth/login",
    "POST /api/auth/register",
    "GET /api/bulk",
    "POST /api/contact/submit",
    "POST /api/newsletter/subscribe",
    "GET /api/newsletter/unsubscribe",
    "POST /api/newsletter/unsubscribe",
    "POST /api/stripe-webhook",
    "POST /auth/login",
    "POST /auth/password/forgot",
    "POST /auth/password/reset",
    "POST /auth/refresh",
    "POST /auth/register",
    "GET /auth/status",
    "GET /console/{file}",
    "POST /docs-events",
    "GET /health",
    "GET /health/db",
    "GET /health/live",
    "GET /health/ready",
    "GET /invites/{token}",
    "GET /library/{slug}",
    "POST /mcp/library",
    "GET /metrics",
    "GET /oauth/authorize",
    "POST /oauth/register",
    "POST /oauth/token",
    "GET /openapi.json",
    "GET /templates",
    "GET /templates/{id}",
    "GET /trails/key",
    "GET /trails/keys",
}


def operations(server):
    paths = server.own_contract.document["paths"]
    return [(method.upper(), path, operation) for path in paths for method, operation in paths[path].items()]


@needs_shared
def test_every_operation_of_the_contracts_is_served(shared_servers):
    served = {(method, path) for method, path, _ in operations(shared_servers(None))}
    with (SHARED / "contracts" / "operations.tsv").open() as table:
        for row in csv.DictReader(table, delimiter="\t"):
            assert (row["method"], row["path"]) in served, row


def test_operation_ids_are_unique(shared_servers):
    ids = [operation["operationId"] for _, _, operation in operations(shared_servers(None))]
    assert sorted(ids) == sorted(set(ids))


def test_only_the_listed_routes_are_described_as_public(shared_servers):
    described = operations(shared_servers(None))
    assert {f"{method} {path}" for method, path, operation in described if not operation["security"]} == PUBLIC


def test_every_other_operation_refuses_an_anonymous_caller(shared_servers):
    server = shared_servers(None)
    guarded = [(method, path) for method, path, _ in operations(server) if f"{method} {path}" not in PUBLIC]
    assert len(guarded) > 30
    for method, path in guarded:
        assert server.client(checked=False).status(method, re.sub(r"\{\w+\}", "1", path)) == 401, path
