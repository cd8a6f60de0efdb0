"""A collaborative document or a Word file as the letter."""

import pytest

from tests.cases.exhibit_files import word_file
from tests.cases.test_order import codes, numbers
from tests.documents.team import Doc

pytestmark = pytest.mark.sqlite_only


def test_a_document_as_the_letter_is_checked_renumbered_and_signed_for_one_revision(server, user, case):
    first, second = case.document("First"), case.document("Second")
    doc = Doc(user, "<h2>😀 Ex 1</h2><p>See <strong>Exhibits 1 at 2, 2</strong> and Exhibit 9.</p>", workspace=case.id)
    assert case.status("PUT", "/letter", {"documentId": Doc(user).id}) == 422
    assert case.status("PUT", "/letter", {"documentId": Doc(server.user()).id}) == 404
    assert case.ok("PUT", "/letter", {"documentId": doc.id})["letter"] == {"documentId": doc.id}
    case.document("Earlier criterion, later number", 0)
    assert numbers(case)["Earlier criterion, later number"] == "3"
    doc.comment(), doc.suggest("See", "Read")
    assert {"missing_exhibit", "exhibit_never_cited", "open_comments", "tracked_changes"} <= codes(case)

    ordered = case.change("PUT", "/exhibits/order", {"docIds": [second, first]})
    assert doc.content["html"] == "<h2>😀 Ex 2</h2><p>See <strong>Exhibits 2 at 2, 1</strong> and Exhibit 9.</p>"
    case.undo(ordered)
    assert (doc.text[:6], numbers(case)["First"]) == ("😀 Ex 1", "1")

    assert case.ok("POST", "/draft/signoff")["signedOff"]
    doc.put("<p>Changed.</p>")
    assert not case.ok("GET")["draft"]["signedOff"]
    assert case.ok("POST", "/draft/signoff")["signedOff"]
    user.ok("DELETE", doc.path)
    assert "letter_unreadable" in codes(case)
    case.ok("DELETE", "/letter")
    assert "letter" not in case.ok("GET", "/draft")


def test_a_word_letter_is_kept_as_it_is_and_a_citation_that_a_new_order_outdates_is_an_error(case):
    _, second = case.document("First"), case.document("Second")
    letter = word_file("See Exhibit 2.")
    assert case.status("PUT", "/letter/file", content=b"Not Word") == 400
    attached = case.change("PUT", "/letter/file", content=letter, headers={"x-filename": "letter.docx"})
    assert case.send("GET", "/letter/file").content == letter
    assert "stale_citation" not in codes(case)
    ordered = case.change("PUT", "/exhibits/order", {"docIds": [second]})
    [stale] = [one for one in case.ok("GET", "/checks")["findings"] if one["code"] == "stale_citation"]
    assert (stale["severity"], "Exhibit 2 is now Exhibit 1" in stale["text"]) == ("error", True)
    case.undo(ordered), case.undo(attached)
    assert case.status("GET", "/letter/file") == 404
