import pytest

pytestmark = pytest.mark.sqlite_only

NEWEST = "2026-07-28"


def message(method, version=None, **params):
    meta = {"io.modelcontextprotocol/protocolVersion": version, "io.modelcontextprotocol/clientCapabilities": {}}
    return {"jsonrpc": "2.0", "id": 7, "method": method, "params": params | ({"_meta": meta} if version else {})}


def headers(version, method, name=""):
    return {"MCP-Protocol-Version": version, "Mcp-Method": method, "Mcp-Name": name}


@pytest.mark.parametrize(
    ("body", "sent", "status", "code", "request_id"),
    [
        (message("ping"), headers("1999-01-01", "ping"), 400, -32022, 7),
        (message("tools/list", "2099-01-01"), headers("2099-01-01", "tools/list"), 400, -32022, 7),
        (message("tools/list"), headers(NEWEST, "tools/list"), 400, -32602, 7),
        (message("tools/list", NEWEST), {}, 400, -32020, 7),
        (message("tools/call", NEWEST, name="status"), headers(NEWEST, "tools/call", "other"), 400, -32020, 7),
        (message("ping", NEWEST), headers(NEWEST, "ping"), 404, -32601, 7),
        (message("tools/call", name="create_case"), {}, 200, -32602, 7),
        (message("ping"), {"Origin": "https://elsewhere.example"}, 403, -32600, None),
        (message("ping"), {"Origin": "http://rebound.example", "Host": "rebound.example"}, 403, -32600, None),
        ([message("ping")], {}, 400, -32600, None),
        (b"{", {}, 400, -32700, None),
    ],
)
def test_a_message_that_cannot_be_taken_gets_a_json_rpc_error(server, body, sent, status, code, request_id):
    reply = server.client().post(
        "/mcp/library", headers=sent, **{"content" if isinstance(body, bytes) else "json": body}
    )
    assert reply.json().keys() == {"jsonrpc", "id", "error"}
    assert (reply.status_code, reply.json()["error"]["code"], reply.json()["id"]) == (status, code, request_id)


def test_an_older_revision_shakes_hands_and_another_site_is_refused_even_with_a_token(server, user):
    for wanted, settled in ("2025-03-26", "2025-03-26"), (NEWEST, "2025-11-25"):
        hello = message("initialize", protocolVersion=wanted)
        assert user.ok("POST", "/mcp", hello, headers={"Origin": server.url})["result"]["protocolVersion"] == settled
    assert user.status("POST", "/mcp", hello, headers={"Origin": "https://elsewhere.example"}) == 403
