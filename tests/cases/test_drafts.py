import json
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from tests.cases.cases import Case, furnished_case
from tests.fakes.ai import BROKEN_JSON, TRUNCATED, Fails, Says
from tests.harness.crowd import at_once
from tests.harness.waiting import eventually


def ai_routes(case):
    ids = case.ids
    return "/draft/generate", "/draft/review", f"/trackers/{ids['trackerId']}/records/{ids['recordId']}/autofill"


def test_a_generated_draft_cites_the_cases_exhibits_and_flags_the_rest(user, furnished, ai):
    ai.answer = lambda _: "She won a prize (Exhibit 1) and another (Exhibit 7)."
    reply = furnished.ok("POST", "/draft/generate")
    sections = reply["draft"]["sections"]
    assert [section["title"] for section in sections] == ["Introduction", "Awards / prizes", "Final merits"]
    source = {"kind": "exhibit", "label": "Exhibit 1: Diploma Marker", "docId": furnished.ids["docId"]}
    assert (sections[1]["sources"], sections[1]["unknownCitations"]) == ([source], ["Exhibit 7"])
    assert any("Prize Marker" in request.text and "Exhibit 1: Diploma" in request.text for request in ai.requests)
    assert (reply["balance"], furnished.ok("GET", "/draft")) == (952, reply["draft"])
    assert furnished.ok("GET", "/events")[0]["usage"] == 48
    assert [entry["delta"] for entry in user.ok("GET", "/api/credits/ledger")] == [-48, 1000]


def test_citations_follow_their_documents_when_the_numbers_shift(case):
    judged, written = case.document("Review", group=3), case.document("Paper", group=5)
    body = "See Exhibits 1–2, Ex. 2 and exhibit 1, 2024."
    case.ok("POST", "/draft/sections", {"title": "Work", "body": body})
    case.document("Medal", group=0)
    [section] = case.ok("GET", "/draft")["sections"]
    assert section["body"] == "See Exhibits 2, 3, Ex. 3 and exhibit 2, 2024."
    assert [source["docId"] for source in section["sources"]] == [judged, written]

    case.ok("DELETE", f"/docs/{judged}")
    [section] = case.ok("GET", "/draft")["sections"]
    assert section["body"] == "See Exhibits [missing], 2, Ex. 2 and exhibit [missing], 2024."
    assert section["unknownCitations"] == ["Exhibit 1"]


def test_a_review_lists_findings_that_become_tasks(furnished, ai):
    weakness = {"kind": "rfe", "title": "No jury letter", "detail": "Ask for one.", "band": "t", "req": "Judging"}
    ai.answer = lambda _: f"Here it is:\n```json\n{json.dumps({'findings': [weakness]})}\n```"
    furnished.ok("PATCH", f"/draft/sections/{furnished.ids['sectionId']}", {"body": "See Exhibit 9."})
    reply = furnished.ok("POST", "/draft/review")
    by_rule, by_model = reply["draft"]["review"]["findings"]
    assert (reply["balance"], by_rule["title"]) == (976, "Exhibit 9 is not in the case")

    task = furnished.ok("POST", f"/draft/findings/{by_model['id']}/task")
    assert (task["title"], task["req"], task["priority"]) == ("No jury letter", "Judging", "critical")
    assert furnished.ok("POST", "/draft/signoff")["review"]["findings"][1]["taskId"] == task["id"]
    regenerated = furnished.ok("POST", "/draft/generate")["draft"]
    assert (regenerated["review"], regenerated["signedOff"]) == (None, False)


def test_a_case_with_no_draft_has_nothing_to_review_or_sign(case):
    assert case.status("GET", "/draft") == 204
    assert (case.status("POST", "/draft/review"), case.status("POST", "/draft/signoff")) == (400, 404)


@pytest.mark.parametrize(
    ("values", "kinds", "cost"),
    [
        ({"Title": "Prize Marker", "date": "2020-05-01"}, ["confirm", "fill"], 2),
        ({"Title": "A better name"}, ["amend"], 2),
        ({"Title": "Prize Marker"}, ["confirm"], 0),
        ({"Date": "last spring", "Colour": "red"}, [], 0),
    ],
)
def test_autofill_charges_only_for_a_fill_or_an_amendment(furnished, ai, values, kinds, cost):
    ai.answer = lambda _: json.dumps({"values": [{"field": name, "value": value} for name, value in values.items()]})
    reply = furnished.ok("POST", ai_routes(furnished)[2])
    assert [one["kind"] for one in reply["suggestions"]] == kinds
    assert (reply["found"], reply["cost"], reply["balance"]) == (bool(kinds), cost, 1000 - cost)


def test_private_notes_never_reach_a_model(furnished, ai):
    for route in ai_routes(furnished):
        furnished.ok("POST", route)
    prompts = " ".join(request.text for request in ai.requests)
    assert ("Prize Marker" in prompts, "Private Marker" in prompts) == (True, False)


@pytest.mark.parametrize("fault", [Fails(401), TRUNCATED, Says("Not JSON at all")])
def test_a_failed_call_costs_nothing_and_changes_nothing(user, furnished, ai, fault):
    before = furnished.ok("GET")
    ai.script.extend([fault] * 2)
    assert furnished.status("POST", "/draft/review") == 503
    assert (furnished.ok("GET"), user.balance()) == (before, 1000)
    assert [event["type"] for event in user.events()[-2:]] == ["wallet.reserved", "wallet.reservation_ended"]


def test_a_passing_fault_is_retried_and_paid_for_once(furnished, ai):
    ai.script.append(BROKEN_JSON)
    assert furnished.ok("POST", "/draft/review")["balance"] == 976


def test_calls_at_once_cannot_spend_the_same_credits(server, user, case, ai):
    server.admin("credits", user.email, "-900")
    cases = [case.seen_by(server.client(user.token)) for _ in range(6)]
    assert sorted(at_once(6, lambda n: cases[n].status("POST", "/draft/generate"))) == [200] * 2 + [402] * 4
    assert (user.balance(), len(ai.requests)) == (4, 4)


def test_a_crash_in_mid_call_frees_the_credits_and_no_provider_is_503(start_server, ai):
    server = start_server(ATTESTARY_SIGNUP_CREDITS="48", **ai.env())
    user = server.user()
    case = furnished_case(user)
    with ai.holding(), ThreadPoolExecutor() as pool:
        pending = pool.submit(Case(server.client(user.token), case.id).send, "POST", "/draft/generate")
        ai.wait_for_requests()
        assert case.status("POST", "/draft/review") == 402
        server.kill()
        assert isinstance(pending.exception(), httpx.TransportError)

    server.environment |= dict.fromkeys(ai.env(), "")
    server.start()
    eventually(lambda: user.events()[-1]["type"] == "wallet.reservation_ended")
    for route in ai_routes(case):
        refusal = case.send("POST", route)
        assert (refusal.status_code, "No AI provider" in refusal.json()["error"]) == (503, True)
    assert user.balance() == 48
