from io import BytesIO

import docx
import pytest

from tests.harness.waiting import eventually
from tests.history.reading import changes, latest
from tests.negotiation.contracts import (
    CLAUSES,
    THEIRS,
    W,
    clause,
    contract,
    elements,
    reference,
    run,
    their_edit,
    their_verdict,
    with_xml,
)
from tests.negotiation.deals import Deal
from tests.negotiation.judging import find, flaws_in, lines_of, paragraphs_in, saved_by_libreoffice
from tests.negotiation.test_sending import COMMENT, MARKED_UP, author, revisions  # noqa: F401


def found(receipt):
    return [(one["originalText"], one["proposedText"], one["untracked"]) for one in receipt["suggestions"]]


@pytest.fixture
def deal(author):  # noqa: F811
    return Deal(author, contract())


def test_three_rounds_through_libreoffice_find_each_change_once_and_keep_a_colleagues_edits(
    shared_servers, deal, editor, tmp_path
):
    server, user = shared_servers(None), deal.client
    rounds = [
        (("first day", "fifth day"), ("legal", "highest"), ("Forty", "Sixty")),
        (("three years", "ten years"), ("Ninety", "Twelve"), ("governed", "ruled")),
        (("in writing", "by post"), ("stairs", "lift"), ("each year", "each spring")),
    ]
    for number, (tracked, silent, meanwhile) in enumerate(rounds):
        if number == 1:
            tiptap = editor(server, deal.id, user)
            tiptap("connect")
            eventually(lambda tiptap=tiptap: tiptap("isSynced"))
            tiptap("attach", "2+")
            tiptap("typeAfter", "type", "each month.", " Cheques are refused.")
            tiptap("typeAfter", "enter", "Cheques are refused.", "A deposit is due.")
            deal.shows("A deposit is due.")
        else:
            deal.change("The tenant" if number else "tenant pays", "The lessee" if number else "tenant promptly pays")
        sent = deal.send()
        deal.change(*meanwhile)
        before = deal.text
        returned = their_edit(
            their_edit(saved_by_libreoffice(sent, tmp_path), *tracked, tracked=True), *silent, tracked=False
        )
        receipt = deal.receive(saved_by_libreoffice(returned, tmp_path))
        assert sorted(found(receipt), key=str) == sorted([(*tracked, False), (*silent, True)], key=str), number
        assert (deal.text, receipt["clashes"], receipt["warnings"], len(deal.pending())) == (before, [], [], 2)
        user.ok("POST", f"{deal.path}/suggestions/accept-all")
    assert all(new in deal.text for changes in rounds for _, new in changes)
    final = deal.send()
    assert sorted(paragraphs_in(final, "accept")) == sorted(lines_of(deal.text.replace("Section 2", "Section 3")))
    assert (len(find(final, "//w:instrText")), len(find(final, "//w:footnoteReference")), flaws_in(final)) == (1, 1, {})


def test_one_undo_takes_a_receipt_back_and_a_second_receipt_adds_nothing(user):
    deal = Deal(user, upload := contract())
    returned = their_edit(their_edit(deal.send(), "three", "ten", tracked=True), "legal", "highest", tracked=False)
    receipt = deal.receive(returned)
    assert latest(user, deal.id)["text"].startswith("Received the Word file “Returned.docx”")
    assert revisions(deal.send())[:2] == [
        ("del", *["Unknown, in the file that Their counsel edited"], "legal"),
        ("ins", *["Unknown, in the file that Their counsel edited"], "highest"),
    ]
    user.ok("POST", f"/trails/{deal.id}/changes/{receipt['change']}/undo")
    assert (deal.pending(), deal.send()) == ([], upload)
    assert latest(user, deal.id)["text"].startswith("Sent the Word file")
    taken_back = changes(user, deal.id, type="word.taken_back")[0]["change"]
    redone = user.ok("POST", f"/trails/{deal.id}/changes/{taken_back}/undo")["change"]
    assert len(deal.pending()) == 2
    user.ok("POST", f"/trails/{deal.id}/changes/{redone}/undo")
    assert len(deal.receive(returned)["suggestions"]) == 2
    assert (deal.receive(returned)["suggestions"], len(deal.pending())) == ([], 2)


def test_a_change_to_text_that_was_edited_here_meanwhile_is_a_clash(deal):
    sent = deal.send()
    deal.change("three years", "two years")
    receipt = deal.receive(their_edit(sent, "three", "ten", tracked=True))
    [clash] = receipt["suggestions"]
    assert (receipt["clashes"], clash["detached"], "two years" in deal.text) == ([clash["id"]], True, True)
    assert [words for *_, words in revisions(deal.send())] == ["three", "two"]
    assert "its text was changed here" in deal.warnings()[0]


def test_their_verdicts_on_our_edits_and_suggestions_are_carried_over(deal):
    deal.change("first day", "last day"), deal.change("legal rate", "bank rate"), deal.change("governed", "ruled")
    taken, refused = deal.suggest("three years", "two years"), deal.suggest("in writing", "by post")
    returned, before = deal.send(), deal.text
    for words, accepts in ("each month", True), ("Late rent", False), ("The term", True), ("Notice", False):
        returned = their_verdict(returned, words, accepts=accepts)
    receipt = deal.receive(returned)
    assert (found(receipt), receipt["accepted"], receipt["rejected"]) == (
        [("bank", "legal", False)],
        [taken],
        [refused],
    )
    assert (receipt["suggestions"][0]["comment"], deal.text) == ("They rejected this edit by Ada.", before)
    deal.client.ok("POST", f"{deal.path}/suggestions/accept-all")
    assert [words for *_, words in revisions(deal.send())] == ["three", "two", "governed", "ruled"]


def test_an_edit_inside_our_insertion_splits_it_and_words_slipped_into_it_are_found(deal):
    deal.change("each month.", "each month by transfer to the agent.")
    deal.suggest("three years", "two whole years")
    returned = their_edit(
        their_edit(deal.send(), "agent", "agent or anyone", tracked=False), "whole", "half", tracked=False
    )
    assert found(deal.receive(returned)) == [(None, " or anyone", True), ("three years", "two half years", True)]
    deal.change("by transfer", "by bank transfer")
    sent = deal.send()
    assert [words for kind, name, words in revisions(sent) if name == "Ada"][:3] == [
        " by ",
        "bank ",
        "transfer to the agent",
    ]
    assert not flaws_in(sent)


def test_nothing_else_changes_unseen(deal):
    def tamper(root):
        first, _, term, *_ = root.iter(f"{{{W}}}p")
        first[-1].find(f"{{{W}}}rPr").extend(elements("<w:vanish/>"))
        term.addnext(*elements(clause(run("The tenant waives all claims."))))
        rows = list(root.iter(f"{{{W}}}tr"))
        rows[1].getparent().remove(rows[1])
        rows[2].insert(0, *elements(f'<w:trPr><w:del w:id="900" {THEIRS}/></w:trPr>'))

    returned = their_edit(
        with_xml(deal.send(), tamper), "Confidential", "Agreed", tracked=False, part="word/header1.xml"
    )
    receipt = deal.receive(their_edit(returned, "statute", "landlord", tracked=False, part="word/footnotes.xml"))
    assert set(found(receipt)) == {
        (None, "\nThe tenant waives all claims.", True),
        ("statute", "landlord", True),
        (*[" dollars on the first day of each month."] * 2, True),
        ("Parking for two cars\nNinety dollars", None, True),
        ("Storage in the cellar | Forty dollars", None, False),
        ("Confidential draft", "Agreed draft", True),
    }
    deal.client.ok("POST", f"{deal.path}/suggestions/reject-all")
    sent = deal.send()
    assert (paragraphs_in(sent, "accept"), find(sent, "//w:vanish | //w:ins | //w:del")) == (
        paragraphs_in(deal.upload, "accept"),
        [],
    )


def test_a_contents_line_whose_field_was_widened_and_restyled_is_no_change(user):
    title, page = run("Rent and deposit"), reference("_Toc1", "4").replace(" REF ", " PAGEREF ")
    deal = Deal(user, contract([*CLAUSES, f"<w:p>{title}{page}</w:p>"]))

    def widen(root):
        *_, last = root.iter(f"{{{W}}}p")
        last[0][0].extend(elements("<w:i/>"))
        last[4].addprevious(last[0])

    assert found(deal.receive(with_xml(deal.send(), widen))) == []


def test_a_blank_line_that_moves_past_a_clause_is_no_change(user):
    first, second, blank = clause(run("The rent is due monthly.")), clause(run("Signatures")), "<w:p/>"
    deal = Deal(user, contract([first, blank, second]))
    assert found(deal.receive(contract([first, second, blank]))) == []


def test_only_headers_that_are_printed_are_compared(user):
    document = docx.Document(BytesIO(contract()))
    document.sections[0].first_page_header.paragraphs[0].text = "Signed and final"
    document.save(saved := BytesIO())
    deal = Deal(user, saved.getvalue())
    dropped = their_edit(deal.send(), "Signed and final", "", tracked=False, part="word/header2.xml")
    assert found(deal.receive(dropped)) == []

    deal = Deal(user, saved.getvalue())
    switched_on = with_xml(deal.send(), lambda root: root[0][-1].extend(elements("<w:titlePg/>")))
    assert found(deal.receive(switched_on)) == [("Confidential draft", "Confidential draft\nSigned and final", True)]


def test_their_replies_join_our_threads(author):  # noqa: F811
    deal = Deal(author, contract(MARKED_UP, COMMENT))
    start, end = deal.span("Keys")
    ours = deal.comment("All of them?", anchorFrom=start, anchorTo=end)
    other_side = Deal(author.server.user("Their counsel"), deal.send())
    question = other_side.client.ok("GET", f"{other_side.path}/comments")["comments"][-1]
    other_side.comment("Yes, all.", parentId=question["id"])
    other_side.client.ok("POST", f"/comments/{question['id']}/resolve")
    receipt = deal.receive(other_side.send())
    *_, reply = comments = author.ok("GET", f"{deal.path}/comments")["comments"]
    assert (len(comments), receipt["comments"], receipt["suggestions"]) == (3, [reply["id"]], [])
    assert (reply["content"], reply["authorName"], reply["parentId"], bool(reply["resolvedAt"])) == (
        "Yes, all.",
        "Their counsel",
        ours["id"],
        True,
    )


def test_a_file_that_answers_nothing_is_refused(deal):
    unrelated = contract(
        [clause(run(f"Minutes of meeting {number}. Nobody spoke at {number}.")) for number in range(30)]
    )
    empty = deal.client.ok("POST", "/docs", {})["id"]
    for doc_id, data, code in (
        (deal.id, unrelated, "not_this_document"),
        (empty, unrelated, "nothing_sent"),
        (deal.id, b"PK", "damaged-docx"),
    ):
        assert (
            deal.client.post(f"/docs/{doc_id}/word/receive", files={"file": ("a.docx", data)}).json()["error"] == code
        )


def test_our_own_suggestion_stays_tracked_when_only_we_have_accepted_it(deal):
    ours = deal.suggest("three years", "two years")
    assert deal.receive(deal.send())["suggestions"] == []
    deal.client.ok("POST", f"/suggestions/{ours}/accept")
    assert revisions(deal.send()) == [("del", "Ada", "three years"), ("ins", "Ada", "two years")]
