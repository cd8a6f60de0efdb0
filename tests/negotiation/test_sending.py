import re
from random import Random

import pytest

from tests.documents.team import Doc
from tests.negotiation.contracts import CLAUSES, THEIRS, clause, contract, deleted, inserted, run
from tests.negotiation.deals import Deal, assert_faithful
from tests.negotiation.judging import find, flaws_in, lines_of, paragraphs_in, parts_of
from tests.negotiation.walk import KINDS

pytestmark = pytest.mark.sqlite_only

MARKED_UP = [
    clause(
        run("The fee is "),
        deleted("five", 11),
        inserted("six", 12),
        run(" dollars, due "),
        '<w:commentRangeStart w:id="3"/>',
        run("monthly"),
        '<w:commentRangeEnd w:id="3"/><w:r><w:commentReference w:id="3"/></w:r>',
        run("."),
    ),
    f'<w:p><w:pPr><w:rPr><w:ins w:id="13" {THEIRS}/></w:rPr></w:pPr>{inserted("Pets are allowed.", 14)}</w:p>',
    clause(run("Keys are returned at the end"), deleted(" of the term", 15), run(".")),
]
COMMENT = f'<w:comment w:id="3" {THEIRS}><w:p>{run("Why not yearly?")}</w:p></w:comment>'


@pytest.fixture
def author(shared_servers):
    return shared_servers(None).user()


def revisions(data):
    return [
        (
            one.tag.rpartition("}")[2],
            *(value for name, value in one.items() if name.endswith("author")),
            "".join(one.itertext()),
        )
        for one in find(data, "//w:p/w:ins | //w:p/w:del")
    ]


def test_an_import_shows_numbers_and_notes_and_an_unedited_document_gives_back_its_bytes(user):
    deal = Deal(user, upload := contract())
    assert deal.text.startswith(
        "Rent. The tenant pays five thousand dollars on the first day of each month.\nLate rent"
    )
    assert deal.text.endswith("premises.\nAs the statute fixes it each year.")
    html = deal.content["html"]
    assert '<p data-number="1.1">Late rent' in html
    assert 'paid.<span data-node="noteMark" data-label="1"></span></p>' in html
    assert deal.imported["meta"]["warnings"] == ["The file's headers stay in it, but are not shown here."]
    deal.put(html)
    assert deal.send() == deal.send(track=False) == upload
    [sent, *_] = user.ok("GET", f"{deal.path}/word")["exchanges"]
    assert user.get(f"{deal.path}/proofs/{sent['proofId']}/file").content == upload
    assert user.ok("POST", f"{deal.path}/exports/{sent['proofId']}/verify")
    refusal = user.post("/docs/import?mode=word", files={"file": ("a.pdf", b"%PDF-1.7")})
    assert (refusal.status_code, "not a DOCX" in refusal.text) == (400, True)


@pytest.mark.parametrize("seed", range(4))
def test_a_walk_of_edits_is_accepted_to_the_editors_text_and_rejected_to_the_base(author, seed):
    deal, random = Deal(author, contract()), Random(seed)
    before = deal.text
    deal.walk(random, random.sample(KINDS, len(KINDS)))
    assert not assert_faithful(deal, before, deal.send(), deal.send(track=False))


def test_each_edit_and_pending_suggestion_goes_under_its_own_author_and_date(team):
    deal = Deal(team.owner, contract(), team.id)
    deal.change("five thousand", "six thousand", team.editor)
    deal.change(" of the building and its stairs", "", team.admin)
    deal.suggest("three years", "two years")
    sent = deal.send()
    assert revisions(sent) == [
        *(("del", "Editor", "five"), ("ins", "Editor", "six")),
        *(("del", "Owner", "three years"), ("ins", "Owner", "two years")),
        ("del", "Admin", " of the building and its stairs"),
    ]
    assert find(sent, "//w:ins[w:r/w:rPr/w:i]/@w:date") == [
        team.owner.events(deal.id, actor=f"user:{team.editor.id}")[0]["time"][:19] + "Z"
    ]
    assert "three years" in " ".join(paragraphs_in(deal.send(track=False), "accept"))
    assert team.viewer.status("POST", f"{deal.path}/word/send", {}) == 403


def test_a_new_clause_is_numbered_and_references_to_later_ones_are_refreshed(author):
    deal = Deal(author, contract())
    deal.change("each month.</p>", "each month.</p><p>A deposit is due at signing.</p>")
    for sent in deal.send(), deal.send(track=False):
        assert "Notice under Section 3 must be given in writing to the other party." in paragraphs_in(sent, "accept")
        assert len(find(sent, "//w:instrText")) == 1
    numbers = author.ok("GET", f"{deal.path}/word/numbers")
    assert [one["label"] for one in numbers["clauses"]][:4] == ["1.", "2.", "2.1", "3."]
    assert numbers["noteMarks"] == [{"position": deal.span("it is paid.")[1], "label": "1"}]
    deal.change('<p data-number="2.">The term is three years from the day of signing.</p>', "")
    deal.send()
    assert deal.warnings() == ["A reference to “2” points at a clause that is gone."]


def test_the_files_own_changes_and_comments_come_in_under_their_authors_and_go_out_as_decided(user):
    deal = Deal(user, upload := contract(MARKED_UP, COMMENT))
    fee, pets, keys = deal.pending()
    assert deal.text == "The fee is five dollars, due monthly.\nKeys are returned at the end of the term."
    assert [(one["originalText"], one["proposedText"]) for one in (fee, pets, keys)] == [
        ("five", "six"),
        (None, "\nPets are allowed."),
        (" of the term", None),
    ]
    assert (fee["authorName"], fee["createdAt"], fee["untracked"]) == (
        "Their counsel",
        "2026-11-02T09:30:00.000000Z",
        False,
    )
    [comment] = user.ok("GET", f"{deal.path}/comments")["comments"]
    assert (comment["authorName"], comment["anchorText"], comment["content"]) == (
        "Their counsel",
        "monthly",
        "Why not yearly?",
    )
    assert user.status("PATCH", f"/comments/{comment['id']}", {"content": "Agreed!"}) == 403
    assert deal.send() == upload

    user.ok("POST", f"/suggestions/{pets['id']}/accept"), user.ok("POST", f"/suggestions/{keys['id']}/reject")
    deal.change("Pets are", "Small pets are")
    sent = deal.send()
    assert revisions(sent) == [
        ("del", "Their counsel", "five"),
        ("ins", "Their counsel", "six"),
        ("del", "Ada", "Pets"),
        ("ins", "Ada", "Small pets"),
    ]
    assert paragraphs_in(sent, "accept") == lines_of(deal.text.replace("five", "six"))


def test_comments_go_as_threads_and_no_internal_one_goes_in_any_file(team):
    deal = Deal(team.owner, contract(MARKED_UP, COMMENT), team.id)
    [theirs] = team.owner.ok("GET", f"{deal.path}/comments")["comments"]
    start, end = deal.span("Keys")
    deal.comment("Monthly is usual.", team.editor, parentId=theirs["id"])
    deal.comment("Zebrawood: we could give way", parentId=theirs["id"], internal=True)
    hidden = deal.comment("Zebrawood: weak point", anchorFrom=start, anchorTo=end, internal=True)
    deal.comment("Zebrawood: agreed", team.editor, parentId=hidden["id"])
    later = deal.comment("Zebrawood, on second thoughts", team.editor)
    team.owner.ok("PATCH", f"/comments/{later['id']}", {"internal": True})
    assert team.owner.status("PATCH", f"/comments/{later['id']}", {"internal": False}) == 403
    team.owner.ok("POST", f"/comments/{deal.comment('All of them?', anchorFrom=start, anchorTo=end)['id']}/resolve")
    versions = {"fromVersion": deal.save_version()["versionNumber"], "toVersion": deal.save_version()["versionNumber"]}

    files = [deal.send(), deal.send(track=False), deal.send(comments=False), deal.send(**versions)]
    assert not [name for data in files for name, part in parts_of(data).items() if b"Zebrawood" in part]
    assert [len(find(data, "//w:commentReference")) for data in files] == [3, 3, 0, 0]
    assert not find(files[2], "//w:comment", "word/comments.xml")
    again = Deal(team.owner, files[0])
    question, answer, keys = team.owner.ok("GET", f"{again.path}/comments")["comments"][::1][:1] + sorted(
        team.owner.ok("GET", f"{again.path}/comments")["comments"][1:], key=lambda one: one["content"], reverse=True
    )
    assert (answer["authorName"], answer["parentId"]) == ("Editor", question["id"])
    assert (keys["anchorText"], bool(keys["resolvedAt"])) == ("Keys", True)


def test_any_two_versions_make_a_redline(author):
    deal = Deal(author, contract())
    deal.change("three years", "four years")
    first = deal.save_version()
    deal.change("four years", "five years"), deal.change("Forty", "Fifty")
    second = deal.save_version()
    deal.change("Ninety", "Eighty")
    redline = deal.send(fromVersion=first["versionNumber"], toVersion=second["versionNumber"])
    assert [words for *_, words in revisions(redline)] == ["four", "five", "Forty", "Fifty"]
    assert author.status("POST", f"{deal.path}/word/send", {"fromVersion": 1}) == 400


def test_a_document_with_no_base_gets_one_from_the_export(author):
    doc = Doc(
        author,
        "<h1>Lease</h1><ol><li><p>Pay rent.</p></li><li><p>Keep quiet.</p></li></ol>"
        "<hr><blockquote><p>Signed.</p></blockquote>",
    )
    deal = Deal.__new__(Deal)
    vars(deal).update(vars(doc))
    assert paragraphs_in(deal.send(), "accept") == lines_of(deal.text)
    deal.change("<li><p>Keep", "<li><p>Sweep the stairs.</p></li><li><p>Keep")
    sent = deal.send()
    assert (revisions(sent), len(find(sent, "//w:p//w:numPr")), deal.warnings()) == (
        [("ins", "Ada", "Sweep the stairs.")],
        3,
        [],
    )


def test_what_a_word_file_cannot_be_given_is_named(author):
    deal = Deal(author, contract(CLAUSES[:2]))
    deal.change(
        "each month.</p>",
        'each <a href="https://rent.example/">month</a>.</p><img src="https://rent.example/plan.png">',
    )
    response = author.post(f"{deal.path}/word/send")
    assert (response.headers["attestary-warnings"], flaws_in(response.content)) == ("2", {})
    assert [warning[:11] for warning in deal.warnings()] == ["A new image", "The link to"]


def test_a_note_goes_with_its_clause_or_by_itself(author):
    deal = Deal(author, contract(CLAUSES[:3]))
    html = deal.content["html"]
    deal.put(html.partition("<hr>")[0])
    assert [
        len(find(deal.send(track=track), "//w:footnoteReference[not(ancestor::w:del)]")) for track in (True, False)
    ] == [0, 0]
    deal.put(re.sub('<p data-number="1.1">.*?</p>', "", html))
    assert paragraphs_in(deal.send(), "accept") == lines_of(deal.text)[:-1]
    assert "“As the statute fixes it each year.” has no mark" in deal.warnings()[0]


def test_only_those_who_may_read_a_document_learn_of_its_files(team):
    deal = Deal(team.owner, contract(CLAUSES[:1]), team.id)
    for path in f"{deal.path}/word", f"{deal.path}/word/numbers":
        assert (team.viewer.status("GET", path), team.stranger.status("GET", path)) == (200, 404)
    upload = {"files": {"file": ("a.docx", deal.upload)}}
    assert [
        person.status("POST", f"{deal.path}/word/receive", **upload) for person in (team.viewer, team.stranger)
    ] == [403, 404]


def test_signs_in_a_symbol_font_are_read_as_they_show_and_new_letters_stay_letters(author):
    symbol = '<w:rFonts w:ascii="Symbol" w:hAnsi="Symbol"/>'
    signs = run("5 "), run("m a", symbol), '<w:r><w:sym w:font="Symbol" w:char="F0B1"/></w:r>'
    deal = Deal(author, contract([clause(*signs)]))
    assert deal.text == "5 μ α±"
    deal.change("μ", "mg")
    sent = deal.send()
    assert (find(sent, "//w:delText/text()"), find(sent, "//w:ins//w:rFonts")) == (["m"], [])
