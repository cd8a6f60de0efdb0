"""Exhibit numbers, sign-off, and the law's exceptions."""

import pytest

from tests.cases.cases import Case
from tests.history.reading import diffs_of, latest

pytestmark = pytest.mark.sqlite_only


def numbers(case):
    return {doc["title"]: doc.get("exhibit") for doc in case.ok("GET")["docs"]}


def codes(case):
    return {finding["code"] for finding in case.ok("GET", "/checks")["findings"]}


def test_numbers_follow_the_criteria_until_they_are_ordered_and_then_change_only_when_asked(case):
    late, early, waiting = case.document("Late", 3), case.document("Early", 0), case.document("Waiting", 0, "draft")
    case.ok("POST", "/draft/sections", {"title": "On Exhibit 1", "body": "See Ex 2 at 1."})
    assert numbers(case) == {"Late": "2", "Early": "1", "Waiting": None}

    ordered = case.change("PUT", "/exhibits/order", {"docIds": [late]})
    assert ("document “Late”", "exhibit number", 2, 1) in diffs_of(latest(case.client, case.id))
    [section] = case.ok("GET", "/draft")["sections"]
    assert (section["title"], section["body"]) == ("On Exhibit 2", "See Ex 1 at 1.")
    case.undo(case.undo(ordered))
    case.document("New", 0)
    case.ok("DELETE", f"/docs/{early}")
    case.ok("PATCH", f"/docs/{late}", {"groupId": case.ok("POST", "/groups")["id"]})
    case.ok("PATCH", f"/docs/{waiting}/status", {"status": "final"})
    assert numbers(case) == {"Late": "1", "New": "3", "Waiting": "4"}
    assert "gap_in_numbers" in codes(case)
    assert case.send("POST", f"/events/{ordered}/undo").status_code == 409

    listed = case.ok("PUT", "/exhibits/order", {"docIds": []})["exhibits"]
    assert [(one["exhibit"], one["title"]) for one in listed] == [("1", "Late"), ("2", "New"), ("3", "Waiting")]
    assert [case.status("PUT", "/exhibits/order", {"docIds": ids}) for ids in ([late, late], [early])] == [422, 404]


def test_an_undo_that_brings_a_final_document_back_gives_it_a_number_of_its_own(case):
    first = case.document("First")
    case.document("Second")
    deletion = case.change("DELETE", f"/docs/{first}")
    case.ok("PUT", "/exhibits/order", {"docIds": []})
    case.undo(deletion)
    assert numbers(case) == {"Second": "1", "First": "2"}


def test_a_form_has_no_number_and_a_translation_and_its_certificate_share_their_originals(case):
    form, original, certificate, translation, _ = map(case.document, ("Form", "Diploma", "Oath", "English", "Next"))
    case.ok("PATCH", f"/docs/{form}", {"purpose": "form"})
    case.ok("POST", "/draft/sections", {"title": "Degree", "body": "Exhibits 1 and 3."})
    case.ok("PATCH", f"/docs/{translation}", {"purpose": "translation", "originalId": original})
    assert "translation_without_certificate" in codes(case)
    joined = case.change("PATCH", f"/docs/{certificate}", {"purpose": "certificate", "originalId": original})
    assert numbers(case) == {"Form": None, "Diploma": "1A", "English": "1B", "Oath": "1C", "Next": "2"}
    assert case.ok("GET", "/draft")["sections"][0]["body"] == "Exhibits 1 and 1B."

    for document, patch in [
        (form, {"purpose": "translation"}),
        (form, {"originalId": original}),
        (form, {"purpose": "translation", "originalId": translation}),
        (form, {"purpose": "translation", "originalId": form}),
        (original, {"purpose": "form"}),
    ]:
        assert case.status("PATCH", f"/docs/{document}", patch) == 422, patch
    deletion = case.change("DELETE", f"/docs/{original}")
    assert numbers(case) == {"Form": None, "Oath": "1", "English": "2", "Next": "3"}
    case.undo(deletion)
    case.undo(joined)
    case.ok("PATCH", f"/docs/{original}/status", {"status": "draft"})
    assert (numbers(case)["English"], "original_not_final" in codes(case)) == (None, True)


def test_sign_off_goes_when_a_cited_file_or_the_final_exhibits_change_and_no_undo_slips_past_it(case):
    cited, spare = case.document("Cited", file=b"One"), case.document("Spare", status="draft")
    case.ok("POST", "/draft/sections", {"title": "All", "body": "Exhibit 1."})
    for method, path, options, stays in [
        ("PATCH", f"/docs/{cited}", {"body": {"title": "Renamed"}}, True),
        ("POST", f"/docs/{spare}/file", {"content": b"Two"}, True),
        ("POST", f"/docs/{cited}/file", {"content": b"Three"}, False),
        ("PATCH", f"/docs/{cited}", {"body": {"turns": {"1": 90}}}, False),
        ("PATCH", f"/docs/{spare}/status", {"body": {"status": "final"}}, False),
        ("PUT", "/exhibits/order", {"body": {"docIds": [spare]}}, False),
        ("DELETE", f"/docs/{spare}", {}, False),
    ]:
        case.ok("POST", "/draft/signoff")
        change = case.change(method, path, **options)
        assert case.ok("GET", "/draft")["signedOff"] == stays, (method, path)
    signed = case.change("POST", "/draft/signoff")
    assert case.send("POST", f"/events/{change}/undo").json()["blockedBy"] == signed


def test_a_claim_is_set_or_cleared_outright(case):
    for wanted in True, True, False, False:
        assert case.ok("PATCH", "/claims", {"req": "Judging", "claimed": wanted})["claimed"] == wanted
        assert case.ok("GET")["claims"]["Judging"] == wanted
    assert case.status("PATCH", "/claims", {"req": "Juggling", "claimed": False}) == 400


def test_one_major_award_stands_in_for_three_criteria_but_not_for_an_eb1b(user):
    for visa, expected in (
        ("eb1a", set()),
        ("o1a", set()),
        ("eb1b", {"too_few_criteria", "no_job_offer", "no_experience"}),
    ):
        case = Case(user, visa=visa)
        award = case.document("Medal")
        assert {"too_few_criteria", "evidence_without_claim"} <= codes(case)
        case.ok("PATCH", f"/docs/{award}", {"purpose": "major_award"})
        assert codes(case) - {"document_without_file"} == expected
