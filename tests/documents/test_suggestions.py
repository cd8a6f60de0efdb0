import random
from itertools import count

import pytest

from tests.documents.team import Doc, undo, units


def accept(doc, suggestion):
    return doc.client.post(f"/suggestions/{suggestion}/accept")


def insert(doc, position, text):
    body = {"changeType": "insert", "fromPos": position, "toPos": position, "proposedText": text}
    return doc.client.ok("POST", f"{doc.path}/suggestions", body)["id"]


def test_a_suggestion_is_explained_and_accepted_with_the_formatting_that_it_replaces(team):
    doc, guest = team.doc("<p>The fee is <strong>ten</strong>.</p>"), team.commenter
    first, second, third = (
        doc.suggest("ten", "<six>", guest),
        doc.suggest("The ", None),
        doc.suggest("fee", "tax", guest),
    )
    assert guest.ok("PATCH", f"/suggestions/{first}", {"comment": "Cheaper"})["comment"] == "Cheaper"
    accepted = team.editor.ok("POST", f"/suggestions/{first}/accept")["suggestion"]
    assert (accepted["status"], accepted["resolvedBy"], accepted["authorId"]) == ("accepted", team.editor.id, guest.id)
    assert team.editor.ok("POST", f"/suggestions/{second}/reject")["suggestion"]["status"] == "rejected"
    assert doc.content["html"] == "<p>The fee is <strong>&lt;six&gt;</strong>.</p>"
    assert accept(doc, first).status_code == guest.status("PATCH", f"/suggestions/{first}", {"comment": ""}) == 400

    def listed(**query):
        found = guest.ok("GET", f"{doc.path}/suggestions", params=query)
        return [one["id"] for one in found["suggestions"]], found["pendingCount"]

    assert listed(status="rejected") == listed(limit=1, offset=1) == ([second], 1)
    assert listed(authorId=guest.id) == ([first, third], 1)
    assert [guest.status(method, f"/suggestions/{third}") for method in ("DELETE", "GET")] == [204, 404]
    doc.suggest("fee", "cost")
    assert team.editor.ok("POST", f"{doc.path}/suggestions/reject-all")["count"] == 1
    assert (listed(status="pending"), doc.text) == (([], 0), "The fee is <six>.")


def test_a_malformed_suggestion_is_refused(team):
    doc = team.doc("<p>fee</p>")
    whole = {"changeType": "replace", "fromPos": 0, "toPos": 3, "originalText": "fee", "proposedText": "tax"}
    for fault in {"changeType": "move"}, {"fromPos": 4}, {"fromPos": -1}, {"originalText": None}, {"proposedText": ""}:
        assert team.owner.status("POST", f"{doc.path}/suggestions", whole | fault) == 400


@pytest.mark.parametrize("edited", ["<p>Pay six now.</p><p>Owe ten then.</p>", "<p>Owe ten then.</p>", "<p>Gone</p>"])
def test_a_suggestion_whose_text_is_gone_is_a_conflict(team, edited):
    doc = team.doc("<p>Pay ten now.</p><p>Owe ten then.</p>")
    suggestion = doc.suggest("ten", "two")
    edit = doc.put(edited)
    assert accept(doc, suggestion).status_code == 409
    assert doc.content["html"] == edited
    assert team.owner.ok("GET", f"/suggestions/{suggestion}")["detached"]
    undo(team.owner, doc.id, edit)
    assert accept(doc, suggestion).is_success
    assert doc.text == "Pay two now.\nOwe ten then."


def test_a_suggestion_that_misquotes_the_text_never_edits_it(team):
    doc = team.doc("<p>Hello world</p>")
    body = {"changeType": "delete", "fromPos": 0, "toPos": 5, "originalText": "world"}
    made = team.owner.ok("POST", f"{doc.path}/suggestions", body)
    assert (made["detached"], accept(doc, made["id"]).status_code, doc.text) == (True, 409, "Hello world")
    assert accept(doc, insert(doc, 99, "x")).status_code == 409


def test_an_insertion_keeps_its_place_between_words_that_are_both_replaced(team):
    doc = team.doc()
    assert accept(doc, insert(doc, 0, "onetwo")).is_success
    start, between, end = insert(doc, 0, "["), insert(doc, 3, "-"), insert(doc, 6, "]")
    for suggestion in doc.suggest("one", "1"), doc.suggest("two", "2"), between, start, end:
        assert accept(doc, suggestion).is_success
    assert doc.text == "[1-2]"


def test_accept_all_is_one_change_that_skips_what_it_cannot_make(team):
    doc = team.doc("<p>one two three</p><p>four</p><table><tr><td>a</td><td>b</td></tr></table><p>five</p>")
    made = [doc.suggest(*pair) for pair in (("three\nfour", "3 4"), ("one two", "1 2"), ("two", "II"), ("a\nb", "c"))]
    gone = doc.suggest("five", "5")
    before = doc.put(doc.content["html"].replace("five", "six")).json()
    reply = team.editor.post(f"{doc.path}/suggestions/accept-all")
    assert reply.json() == {"ok": True, "count": 2, "skipped": [*made[2:], gone]}
    assert doc.text == "1 2 3 4\na\nb\nsix"
    assert {event["change"] for event in team.owner.events(doc.id)[-3:]} == {reply.headers["attestary-change"]}
    assert undo(team.editor, doc.id, reply).is_success
    assert doc.content["html"] == before["html"]
    assert team.editor.ok("POST", f"{doc.path}/suggestions/accept-all")["count"] == 2
    assert doc.text == "1 2 3 4\na\nb\nsix"


@pytest.mark.parametrize("seed", range(3))
def test_suggestions_accepted_in_any_order_among_edits_give_the_expected_text(team, seed):
    """The model is a list of pieces. A suggestion owns one; edits change, add and drop the others."""
    dice, numbers = random.Random(seed), count()

    def word():
        return f"{dice.choice(['fee', 'é', '😀x', '条'])}{next(numbers)}{dice.choice('  ' + chr(10))}"

    def save():
        doc.put("".join(f"<p>{line}</p>" for line in "".join(piece["text"] for piece in pieces).split("\n")))

    doc, pieces = team.doc(), [{"text": word()} for _ in range(48)]
    save()
    owned = dice.sample(pieces[1::3], 12)
    for piece in owned:
        place = next(at for at, other in enumerate(pieces) if other is piece)
        start, kind = (
            units("".join(one["text"] for one in pieces[:place])),
            dice.choice(["insert", "delete", "replace"]),
        )
        proposed = "" if kind == "delete" else word() + word()
        body = {"changeType": kind, "fromPos": start, "toPos": start + units(piece["text"]) * (kind != "insert")}
        body |= {"originalText": piece["text"], "proposedText": proposed}
        piece["id"] = team.owner.ok("POST", f"{doc.path}/suggestions", body)["id"]
        piece["then"] = proposed + piece["text"] * (kind == "insert")
    dice.shuffle(owned)
    for piece in owned:
        free = [one for one in pieces[::3] if "id" not in one]
        dice.choice(free)["text"] = dice.choice([word(), word() + word(), "- "])
        pieces[0]["text"] = word() + pieces[0]["text"]
        save()
        assert accept(doc, piece["id"]).status_code == 200
        piece["text"] = piece["then"]
        assert doc.text == "".join(one["text"] for one in pieces)


def test_a_suggestion_can_be_placed_by_quoting(user):
    doc = Doc(user, "<p>😀 The tenant’s rent.</p><p>The rent is due.</p>")

    def suggest(kind, original, **fields):
        body = {"changeType": kind, "originalText": original, "proposedText": " fee", **fields}
        return user.post(f"{doc.path}/suggestions", json=body).json()

    assert suggest("replace", "rent")["error"] == "quote_ambiguous"
    assert suggest("replace", "rent", occurrence=3)["error"] == "quote_ambiguous"
    assert suggest("replace", "landlord")["error"] == "quote_not_found"
    assert suggest("replace", "rent", fromPos=1)["error"] == suggest("insert", None)["error"] == "invalid_request"
    assert suggest("insert", "tenant's  rent")["fromPos"] == doc.span(".")[0]
    assert suggest("replace", " rent", occurrence=2)["originalText"] == " rent"
    user.ok("POST", f"{doc.path}/suggestions/accept-all")
    assert doc.text == "😀 The tenant’s rent fee.\nThe fee is due."
