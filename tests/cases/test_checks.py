from urllib.parse import quote

import pytest

from tests.cases.cases import Case, connect_agent
from tests.cases.exhibit_files import word_file


@pytest.fixture
def sound(shared_servers):
    """A case that trips no rule, though each rule has something to look at."""
    case = Case(shared_servers(None).user(), visa="eb1b")
    case.documents = [
        case.document(group=number, file=word_file(f"File {number}"), filename="a.docx") for number in range(2)
    ]
    for document, purpose in zip(case.documents, ("job_offer", "experience"), strict=True):
        case.ok("PATCH", f"/docs/{document}", {"purpose": purpose})
    for group in case.ok("GET")["groups"][:2]:
        case.ok("PUT", f"/claims/{quote(group['req'], safe='')}")
    case.section = case.ok("POST", "/draft/sections", {"title": "All", "body": "Exhibits 1 and 2."})["sections"][0][
        "id"
    ]
    case.task(date="2999-01-01")
    case.task(date="2001-01-01", done=True)
    case.seen_by(connect_agent(case.client)).task(date="some day")
    case.ok("POST", "/review")
    return case


def rewrite(case, body):
    case.ok("PATCH", f"/draft/sections/{case.section}", {"body": body})


SPOILERS = {
    "too_few_criteria": lambda case: case.ok("PUT", "/claims/Memberships"),
    "claim_without_evidence": lambda case: case.ok("PUT", "/claims/Judging"),
    "document_without_file": lambda case: case.ok("DELETE", f"/docs/{case.documents[0]}/file"),
    "missing_exhibit": lambda case: rewrite(case, "Exhibits 1 to 3."),
    "exhibit_never_cited": lambda case: rewrite(case, "Exhibit 2."),
    "duplicate_file": lambda case: case.document(
        status="draft", file=case.send("GET", f"/docs/{case.documents[0]}/file").content, filename="a.docx"
    ),
    "overdue_task": lambda case: case.task(date="2001-01-01"),
    "unreviewed_changes": lambda case: case.seen_by(connect_agent(case.client)).task(),
}


@pytest.mark.parametrize("code", SPOILERS)
def test_each_rule_trips_alone(sound, code):
    before = sound.ok("GET", "/checks")
    assert (before["findings"], "not legal advice" in before["notice"]) == ([], True)
    SPOILERS[code](sound)
    assert [finding["code"] for finding in sound.ok("GET", "/checks")["findings"]] == [code]
    assert sound.client.balance() == 1000
