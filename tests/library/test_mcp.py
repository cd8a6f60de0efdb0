import asyncio
from base64 import b64decode, b64encode
from uuid import uuid4

import pytest

from attestary.api.mcp.case_tools import CASE_TOOLS
from tests.cases.cases import connect_agent
from tests.harness.manuscripts import PAPER
from tests.harness.mcp import official_client


def rpc(name, **arguments):
    return {"jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": {"name": name, "arguments": arguments}}


async def use_library(call):
    slug = (await call("search", query="vaccine storage", year="1990-1995"))["results"][0]["slug"]
    assert (await call("get_article", type="article", slug=slug))["pmid"] == "101"
    assert (await call("find_related", type="article", slug=slug))["results"][0]["pmid"] == "102"
    assert (await call("check_guardrails", text="A miracle cure!"))["violations"][0]["prefer"] == "treatment"
    [claim] = (await call("check_facts", text="Vaccines froze in 51% of village clinics."))["claims"]
    assert claim["verdict"] == "contradicted"


async def use_cases(call):
    case_id = (await call("create_case", visa="niw"))["id"]
    task = await call("add_task", case_id=case_id, title="Ask for a letter")
    await call("update_task", case_id=case_id, task_id=task["id"], title="Ask for two")
    case = await call("get_case", case_id=case_id)
    await call("undo_case_change", case_id=case_id, change=case["events"][0]["id"])
    await call("add_evidence", case_id=case_id, groupId=case["groups"][0]["id"], title="Letter")
    assert (await call("list_cases"))["results"][0]["tasks"][-1]["title"] == "Ask for a letter"
    assert (await call("check_case", case_id=case_id))["findings"]
    return case_id


async def use_documents(call):
    doc_id = (await call("create_document", title="Notes"))["id"]
    await call("write_document", doc_id=doc_id, html="<p>Tides rise.</p>")
    assert (await call("read_document", doc_id=doc_id))["text"] == "Tides rise."
    await call("comment_on_document", doc_id=doc_id, content="Do they?")
    await call("suggest_edit", doc_id=doc_id, changeType="insert", fromPos=0, toPos=0, proposedText="Spring ")
    for listed in await call("list_documents"), await call("search_documents", q="tides"):
        assert [one["id"] for one in listed["results"]] == [doc_id]


async def use_linking(call):
    file = {"filename": "paper.docx", "data": b64encode(PAPER).decode()}
    scan = await call("scan_manuscript", file=file)
    applied = await call("apply_links", file=file, scanToken=scan["scanToken"], scanFingerprint=scan["scanFingerprint"])
    linked = await call("link_manuscript", file=file)
    assert applied["linkCount"] == linked["linkCount"] > 0
    assert b64decode(linked["docx"]).startswith(b"PK")


def test_the_official_client_lists_and_calls_every_tool(server, user):
    agent = connect_agent(user)

    async def session():
        async with official_client(agent) as call:
            for use in use_library, use_documents, use_linking:
                await use(call)
            case_id = await use_cases(call)
            assert await call.unused() <= {tool.name for tool in CASE_TOOLS}  # tests/cases calls all of those.
            return case_id

    assert {event["actor"] for event in user.events(asyncio.run(session()))} == {f"agent:{agent.id}"}
    assert user.balance() == 998


@pytest.mark.sqlite_only
def test_the_public_server_needs_no_credential(server):
    async def session():
        async with official_client(server.client(), "/mcp/library") as call:
            assert (await call("status"))["articles"] > 0
            slug = (await call("search_metadata", query="vaccine storage", year="1990-1995"))["results"][0]["slug"]
            assert (await call("get_article", slug=slug))["pmid"] == "101"
            assert await call.unused() == set()

    asyncio.run(session())


def test_a_tool_has_only_its_callers_rights(server, user):
    case_id, reader = user.ok("POST", "/api/cases", {"visa": "niw"})["id"], connect_agent(user, "read")

    def error_of(client, name, **arguments):
        result = client.ok("POST", "/mcp", rpc(name, **arguments))["result"]
        return result["isError"] and result["structuredContent"]["error"]

    assert error_of(reader, "get_case", case_id=case_id) is error_of(reader, "check_facts", text="5 cats") is False
    assert error_of(reader, "add_task", case_id=case_id, title="Sneak") == "read_only"
    assert error_of(server.user(), "get_case", case_id=case_id)
    assert error_of(reader, "search") == error_of(reader, "get_case") == "invalid_request"
    assert server.client().status("POST", "/mcp", rpc("search", query="bees")) == 401


def test_the_protocols_errors_and_idempotency(user):
    assert user.ok("POST", "/mcp", rpc("nope"))["error"]["code"] == -32602
    assert user.ok("POST", "/mcp", rpc("nope") | {"method": "nope"})["error"]["code"] == -32601
    assert user.status("POST", "/mcp", {"jsonrpc": "2.0", "method": "notifications/initialized"}) == 202
    assert user.status("POST", "/mcp", {"method": "ping"}) == 400
    for request in rpc("create_case", visa="niw"), rpc("search", query="bees"):
        key = {"Idempotency-Key": uuid4().hex}
        first, again = (user.post("/mcp", json=request, headers=key) for _ in range(2))
        assert (again.json(), again.headers["idempotency-replayed"]) == (first.json(), "true")
        assert user.status("POST", "/mcp", rpc("create_case", visa="eb1a"), headers=key) == 422
    assert len(user.ok("GET", "/api/cases")) == 1
