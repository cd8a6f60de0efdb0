"""What a socket may add to a document."""

import resource
from contextlib import suppress
from pathlib import Path

import pytest
from pycrdt import XmlElement, XmlText
from websockets.exceptions import ConnectionClosed

from attestary.domain.documents.yjs.encoding import counted, number
from tests.documents.drafting import store_typing
from tests.documents.sockets import SECONDS, Typist, open_socket
from tests.documents.team import Doc
from tests.harness.server import Server

LIMIT = 2_000_000
GIGABYTE = 2**30


@pytest.fixture(scope="module")
def capped(tmp_path_factory):
    """A server whose one worker has 1 GB, and must live through all of these tests."""
    with Server(tmp_path_factory.mktemp("capped"), workers=1) as server:
        workers = Path(f"/proc/{server.process.pid}/task/{server.process.pid}/children")
        if not workers.exists():
            pytest.skip("Only Linux can cap another process")
        [worker] = workers.read_text().split()
        resource.prlimit(int(worker), resource.RLIMIT_DATA, (GIGABYTE, GIGABYTE))
        yield server
        assert workers.read_text().split() == [worker]


@pytest.fixture(scope="module")
def author(capped):
    return capped.user()


def refusal_of(typist, updates):
    with suppress(ConnectionClosed):
        for update in updates:
            typist.send(update)
        typist.sync()
        pytest.fail("It was not refused")
    with pytest.raises(ConnectionClosed) as closed:
        typist.socket.recv(SECONDS)
    return closed.value.rcvd.code, closed.value.rcvd.reason


def empty_paragraphs(count):
    """Written by hand, as pycrdt would take minutes."""
    kind = b"\x03" + counted(b"paragraph")
    rest = (b"\x87\x07" + number(clock) + kind for clock in range(count - 1))
    return b"\x01" + number(count) + b"\x07\x00\x07\x01" + counted(b"default") + kind + b"".join(rest) + b"\x00"


def short_paragraphs(count):
    kind, items = b"\x03" + counted(b"paragraph"), []
    for clock in range(0, 6 * count, 6):
        place = b"\x87\x07" + number(clock - 6) if clock else b"\x07\x01" + counted(b"default")
        text = b"\x07\x00\x07" + number(clock) + b"\x06"
        items.append(place + kind + text + b"\x04\x00\x07" + number(clock + 1) + counted(b"word"))
    return b"\x01" + number(3 * count) + b"\x07\x00" + b"".join(items) + b"\x00"


@pytest.mark.parametrize(
    ("paste", "reason"),
    [
        (lambda typist: typist.draft("x" * LIMIT), "at most 2,000,000 characters"),
        (lambda typist: typist.draft("x" * 15_000_000), "at most 2,000,000 characters"),
        (lambda typist: typist.draft("x" * 30_000_000), "at most 16 MB"),
        (lambda _: short_paragraphs(50_001), "at most 50,000 paragraphs"),
        (lambda _: empty_paragraphs(200_001), "at most 200,000 blocks"),
        (lambda _: empty_paragraphs(600_001), "at most 600,000 pieces"),
    ],
)
def test_a_huge_paste_is_refused_and_what_was_typed_before_it_is_kept(capped, author, paste, reason):
    doc = Doc(author, "<p>a</p>")
    with open_socket(capped, f"/yjs/{doc.id}", author.token) as socket:
        typist = Typist(socket).sync()
        typist.send(typist.draft("b")).sync()
        code, said = refusal_of(typist, [paste(typist)])
    assert (code, reason in said, doc.content["revision"], doc.text) == (4413, True, 2, "ba")


@pytest.mark.parametrize("order", [1, -1], ids=["in order", "last first"])
def test_many_pastes_stop_at_the_limit(capped, author, order):
    doc = Doc(author, "<p>a</p>")
    with open_socket(capped, f"/yjs/{doc.id}", author.token) as socket:
        typist = Typist(socket).sync()
        pastes = [typist.draft("x" * 600_000) for _ in range(8)]
        assert refusal_of(typist, pastes[::order])[0] == 4413
    stored = capped.sql(f"SELECT sum(length(payload)) FROM events WHERE stream = 'content:{doc.id}'")[0][0]
    assert stored < LIMIT * 4 / 3
    assert len(doc.text) == (1_800_001 if order == 1 else 1)


def test_a_document_that_is_over_the_limit_can_only_be_shortened(capped, author):
    doc, offline = Doc(author), Typist(None)
    offline.blocks.append(XmlElement("paragraph", None, [XmlText("x" * (LIMIT + 100))]))
    store_typing(capped, author, doc.id, [offline.doc.get_update()])
    with open_socket(capped, f"/yjs/{doc.id}", author.token) as socket:
        typist = Typist(socket).sync()
        del typist.blocks[0].children[0][:10]
        typist.send(typist.draft("short")).sync()
        assert refusal_of(typist, [typist.draft("y")])[0] == 4413
    assert doc.text == "short" + "x" * (LIMIT + 90)


def test_a_document_that_is_far_over_the_limit_is_shortened_over_rest(capped, author):
    doc, offline = Doc(author), Typist(None)
    offline.blocks.append(XmlElement("paragraph", None, [XmlText("word " * LIMIT)]))
    store_typing(capped, author, doc.id, [offline.doc.get_update()])
    doc.put("<p>word by word</p>")
    assert doc.text == "word by word"


def test_a_document_at_the_limit_is_opened_read_edited_and_found(capped, author):
    line = "😀" + "Die Gebühr für 条款 is due. " * 35
    count = LIMIT // (len(line) + 1)
    doc = Doc(author, f"<p>{line}</p>" * count)
    with open_socket(capped, f"/yjs/{doc.id}", author.token) as socket:
        typist = Typist(socket).sync()
        typist.send(typist.draft("Zebra ")).sync()
    author.ok("POST", f"/suggestions/{doc.suggest('Zebra', 'Okapi')}/accept")
    assert doc.text == "Okapi " + "\n".join([line] * count)
    assert doc.id in author.get("/docs/search?q=okapi").text
