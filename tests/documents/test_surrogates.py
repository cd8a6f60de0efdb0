"""An edit that parts the two halves of an emoji. Yjs turns each into U+FFFD, and so must everybody."""

from itertools import permutations

import msgspec
import pytest
from pycrdt import Doc as YDoc

from attestary.domain.documents.content.body import Body
from attestary.domain.documents.yjs.replica import Replica, merged
from tests.documents.drafting import store_typing
from tests.documents.team import Doc
from tests.harness.waiting import eventually

# What yjs sends for a paragraph "a😀bcd", then delete(2, 1), then insert(4, "X").
WRITTEN = (
    b"\x01\x03\x01\x00\x07\x01\x07default\x03\tparagraph"
    b"\x07\x00\x01\x00\x06\x04\x00\x01\x01\x08a\xf0\x9f\x98\x80bcd\x00"
)
HALF_DELETED = b"\x00\x01\x01\x01\x04\x01"
TYPED = b"\x01\x01\x02\x00\xc4\x01\x06\x01\x07\x01X\x00"
AGREED = "a\ufffdbcXd"


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (("erase", 0, 2, 1), AGREED),
        (("erase", 0, 1, 1), AGREED),
        (("type", 0, 2, "Q"), "a\ufffdQ\ufffdXbcd"),
        (("embolden", 0, 2, 2), "a\ufffd\ufffdbXcd"),
    ],
)
def test_the_author_a_new_client_and_rest_agree(server, team, editor, edit, expected):
    doc, user = team.doc("<p>a😀bcd</p>"), team.owner
    author = editor(server, doc.id, user).connected()
    author(*edit)
    author("type", 0, 4, "X")
    eventually(lambda: "X" in doc.text)
    newcomer = editor(server, doc.id, user).connected()
    assert author("look")["text"] == newcomer("look")["text"] == doc.text == expected
    assert author("look")["json"] == newcomer("look")["json"]

    user.ok("POST", f"/suggestions/{doc.suggest('d', 'e')}/accept")
    author.shows(text=doc.text), newcomer.shows(text=expected[:-1] + "e")


@pytest.mark.parametrize("updates", [*permutations([WRITTEN, HALF_DELETED, TYPED])])
def test_the_updates_may_come_in_any_order_singly_or_merged(updates):
    replica = Replica()
    for update in updates:
        replica.apply(update)
    for body in Body(updates), Body([replica.state()]), Body([merged(list(updates))]):
        assert body.text == body.flow.text == AGREED


def test_a_document_that_was_stored_with_a_garbled_snapshot_is_read_from_its_edits(start_server, editor):
    server = start_server()
    user = server.user()
    doc, garbled = Doc(user), YDoc()
    store_typing(server, user, doc.id, [WRITTEN, HALF_DELETED, TYPED])
    server.kill()
    for update in WRITTEN, HALF_DELETED, TYPED:
        garbled.apply_update(update)
    parts = msgspec.msgpack.encode([garbled.get_update()]).hex()
    server.sql(f"INSERT INTO compactions VALUES ('content:{doc.id}', 3, x'{parts}')")
    server.sql("DROP VIEW IF EXISTS compactions_format_2")
    server.start()
    assert doc.text == AGREED
    editor(server, doc.id, user).connected().shows(text=AGREED)
