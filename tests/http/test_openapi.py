import csv
import inspect
import json
import re

import msgspec
import pytest

from attestary.api.areas import AREAS
from attestary.api.openapi.examples import EXAMPLES
from attestary.api.openapi.headers import REPLY_HEADERS, REQUEST_HEADERS
from attestary.api.openapi.media_types import DOWNLOADS, OTHER_BODIES
from attestary.api.openapi.schemas import Schemas
from tests.harness.contracts import published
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


@needs_shared
def test_an_operation_has_its_contracts_id(shared_servers):
    for method, path, operation in operations(shared_servers(None)):
        theirs = {one.document["paths"].get(path, {}).get(method.lower(), {}).get("operationId") for one in published()}
        assert theirs == {None} or operation["operationId"] in theirs, path


def test_the_tables_name_only_responders_that_exist(shared_servers):
    described = operations(shared_servers(None))
    names = {operation.get("x-former-operation-id", operation["operationId"]) for _, _, operation in described}
    with_headers = (responders for _, responders in (REQUEST_HEADERS | REPLY_HEADERS).values())
    assert set().union(EXAMPLES, DOWNLOADS, OTHER_BODIES, *with_headers) - names == set()


def test_examples_are_taken_and_a_route_that_reads_the_workspace_header_declares_it():
    for operation in (one for area in AREAS for routes in area.routes for one in routes.operations):
        if operation.name in EXAMPLES:
            body = msgspec.convert(EXAMPLES[operation.name], operation.hints["body"])
            assert EXAMPLES[operation.name].keys() <= set(body.__struct_encode_fields__), operation.name
        if "call.workspace_id" in inspect.getsource(operation.responder):
            assert operation.name in REQUEST_HEADERS["X-Workspace-Id"][1]


def test_the_document_has_nothing_that_breaks_a_generated_client(shared_servers):
    document = shared_servers(None).own_contract.document
    schemas = json.dumps(document["components"]["schemas"])
    assert not re.search(r'"items": false|"title": "|"default": [^{]', schemas)
    assert "*/*" not in json.dumps(document["paths"])
    form = document["paths"]["/hyperlink"]["post"]["requestBody"]["content"]["multipart/form-data"]["schema"]
    assert form["properties"]["settings"]["$ref"].endswith("/LinkSettings")


def test_a_field_with_a_default_is_required_only_where_it_is_always_sent():
    asked, told, both = (msgspec.defstruct(name, [("size", int, 1)]) for name in ("Asked", "Told", "Both"))
    sparse = msgspec.defstruct("Sparse", [("size", int, 1)], omit_defaults=True)
    schemas = Schemas()
    schemas.of_input(tuple[asked, both])
    schemas.of_output(tuple[list[told], both, sparse])
    components = schemas.fill()
    assert [name for name in ("Asked", "Told", "Both", "Sparse") if components[name]["required"]] == ["Told"]
    assert components["Asked"]["properties"]["size"] == {"type": "integer", "x-default": 1}


@pytest.mark.sqlite_only
def test_replies_have_the_media_types_and_headers_that_are_described(server, user):
    case = user.ok("POST", "/api/cases", {"visa": "niw"})["id"]
    for method, path in [
        *(("GET", path) for path in ("/trails/key", "/console/client.js", "/api/visa-types")),
        *(("GET", f"/trails/{case}/{part}") for part in ("checkpoint", "bundle", "report", "report?format=jsonl")),
        *(("GET", f"/workspaces/{case}/audit/export?format={form}") for form in ("json", "csv")),
        ("POST", f"/api/cases/{case}/groups"),
    ]:
        reply = user.request(method, path)
        described = server.own_contract.operation(method, path.partition("?")[0])["responses"][str(reply.status_code)]
        assert reply.headers["content-type"].partition(";")[0] in described["content"], path
        assert all(name in reply.headers for name in described["headers"]), path
