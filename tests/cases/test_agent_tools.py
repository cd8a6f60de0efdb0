import asyncio
import time
from base64 import b64decode, b64encode
from io import BytesIO

from pypdf import PdfReader

from attestary.api.mcp.case_tools import CASE_TOOLS
from tests.cases.cases import Case, connect_agent
from tests.cases.exhibit_files import pdf_file, word_file
from tests.harness.mcp import official_client


def as_file(name, data):
    return {"filename": name, "data": b64encode(data).decode()}


async def prepare_the_board(call, case):
    assert "niw" in [visa["id"] for visa in (await call("list_visa_types"))["results"]]
    await call("update_case", **case, field="Hydrology")
    task = await call("add_task", **case, title="Ask for a letter")
    await call("update_task", **case, task_id=task["id"], title="Ask for two")
    await call("undo_case_change", **case, change=(await call("get_case", **case))["events"][0]["id"])
    tracker = case | {"tracker_id": (await call("add_tracker", **case))["id"]}
    await call("configure_tracker", **tracker, name="Referees", statuses=["Asked"], preset="", fields=[])
    await call("update_record", **tracker, record_id=(await call("add_record", **tracker))["id"], notes="Keen")
    await call("add_publications", **case, references=["10.1000/none"])


async def gather_evidence(call, case):
    deadline = time.monotonic() + 90
    groups, ids = (await call("get_case", **case))["groups"], []
    for group, words in zip(groups, ("Floods cost billions", "She built the gauge", "Nobody else can"), strict=True):
        await call("set_claim", **case, req=group["req"], claimed=True)
        ids.append((await call("add_evidence", **case, groupId=group["id"], title=words))["id"])
        await call(
            "upload_evidence_file", **case, document_id=ids[-1], file=as_file("Gutachten ü.pdf", pdf_file(words, 3))
        )
        await call("update_evidence", **case, document_id=ids[-1], status="final", pages=[1, 3], turns={"3": 90})
    spare = await call("add_evidence", **case, groupId=(await call("add_evidence_group", **case))["id"])
    await call("delete_evidence", **case, document_id=spare["id"])
    while not (hits := (await call("search_case", **case, q="gauge"))["hits"]):
        assert time.monotonic() < deadline
        await asyncio.sleep(0.2)
    page = await call("read_exhibit_page", **case, doc_id=hits[0]["docId"], page=2)
    assert (hits[0]["docId"], "gauge sheet 3" in page["text"], bool(await call("get_reading", **case))) == (
        ids[1],
        True,
        True,
    )
    await call("order_exhibits", **case, docIds=ids[::-1])
    assert [one["docId"] for one in (await call("list_exhibits", **case))["exhibits"]] == ids[::-1]


async def write_the_letter(call, case):
    await call("generate_draft", **case), await call("criticise_draft", **case)
    section = (await call("add_draft_section", **case, title="Extra"))["sections"][-1]["id"]
    await call("update_draft_section", **case, section_id=section, body="Exhibit 1.")
    await call("delete_draft_section", **case, section_id=section)
    await call("upload_letter", **case, file=as_file("letter.docx", word_file("Exhibit 1.")))
    await call("detach_letter", **case)
    doc = {"doc_id": (await call("create_document", title="Letter", workspaceId=case["case_id"]))["id"]}
    await call("write_document", **doc, html="<p>😀 It’s so: see Exhibits 1 to 3 and Exhibit 7.</p>")
    await call("use_document_as_letter", **case, documentId=doc["doc_id"])
    assert "missing_exhibit" in [finding["code"] for finding in (await call("check_case", **case))["findings"]]
    return await call("suggest_edit", **doc, changeType="delete", originalText=" and  Exhibit 7")


def test_an_agent_prepares_a_whole_filing_through_the_official_client_and_only_a_person_can_file_it(shared_servers, ai):
    user = shared_servers(None).user()
    agent = connect_agent(user)

    async def session():
        async with official_client(agent) as call:
            case = {"case_id": (await call("create_case", visa="niw"))["id"]}
            await prepare_the_board(call, case)
            await gather_evidence(call, case)
            suggestion = await write_the_letter(call, case)
            packet = await call("get_packet", **case)
            assert ((await call("list_filings", **case))["results"], len((await call("list_cases"))["results"])) == (
                [],
                1,
            )
            assert not await call.unused() & {tool.name for tool in CASE_TOOLS}
            return case["case_id"], suggestion["id"], b64decode(packet["data"])

    case_id, suggestion_id, packet = asyncio.run(session())
    case = Case(user, case_id)
    assert "She built the gauge sheet 3" in "".join(page.extract_text() for page in PdfReader(BytesIO(packet)).pages)
    assert case.ok("GET")["docs"][0]["file"]["filename"] == "Gutachten ü.pdf"
    for path in "/review", "/draft/signoff", "/filings":
        assert case.seen_by(agent).status("POST", path, {"label": "Petition"}) == 403
    user.ok("POST", f"/suggestions/{suggestion_id}/accept")
    case.ok("POST", "/draft/signoff")
    filing = case.ok("POST", "/filings", {"label": "Petition"})
    assert (filing["signedOff"], filing["letter"][0]["text"]) == (True, "😀 It’s so: see Exhibits 1 to 3.")
