"""Real Tiptap editors, some of which lack types that the document has."""

from base64 import b64decode

import pytest

from attestary.domain.documents.content.editor_types import STARTER_KIT
from tests.documents.sockets import Editor, Typist, open_socket
from tests.harness.waiting import eventually

pytestmark = pytest.mark.sqlite_only

PICTURE = '<img src="https://example.org/a.png" alt="Site" data-align="left" data-caption="The site">'
TABLE = '<table><tr><th>Item</th><th>Fee</th></tr><tr><td colspan="2"><p><u>Rent</u></p></td></tr></table>'
EVERY_TYPE = (
    f'<h1>Lease</h1>{PICTURE}<p>Plain words.</p><p>See <a href="https://example.org/">the site</a> today.</p>'
    '<p data-number="1.1" style="text-align: center"><u>Under</u> <sub>2</sub><br>m<sup>2</sup> <mark>A</mark></p>'
    '<p>A note<span data-node="noteMark" data-label="1"></span>, <a data-doc-id="d" data-doc-title="T">a link</a></p>'
    f'<blockquote>{PICTURE}</blockquote><ol start="3" data-numbering-style="outline"><li><u>First</u></li></ol>'
    '<ul data-type="taskList"><li data-type="taskItem" data-checked="true">Sign</li></ul>'
    '<div data-type="page-break"></div><div data-type="section-break" data-columns="2"></div><hr>'
    f'<div data-type="column-section" data-columns="2"><p>Left</p></div><pre>code</pre>{TABLE}<h2>End</h2>'
)


@pytest.fixture
def manuals(node):
    opened = []

    def open_editor(server, doc, token, renewed=None):
        opened.append(Editor(node, "openManuals", server, doc.id, token, renewed))
        return opened[-1]

    yield open_editor
    for one in opened:
        one("close")


def assert_unchanged_but_takes_typing(doc, client, before):
    client.settled()("click")
    client.settled()
    assert doc.content == before
    client("disconnect"), client("connect")
    client.settled()
    assert doc.content == before
    client("typeAfter", "type", "Plain", " new")
    client.settled()("disconnect"), client("connect")
    client.settled()
    assert doc.content["html"].removesuffix("<p></p>") == before["html"].replace("Plain", "Plain new")


@pytest.mark.parametrize("kit", ["2", "2+", "3"])
@pytest.mark.parametrize("attached", ["before it connects", "once in sync", "while offline"])
def test_opening_a_document_changes_nothing(server, team, editor, kit, attached):
    doc = team.doc(EVERY_TYPE)
    before, client = doc.content, editor(server, doc.id, team.editor)
    if attached != "before it connects":
        client("connect"), client.settled()
    if attached == "while offline":
        client("disconnect")
    client("attach", kit), client("connect")
    assert_unchanged_but_takes_typing(doc, client, before)


@pytest.mark.parametrize("params", [{}, {"types": ",".join(STARTER_KIT)}])
def test_a_copy_that_a_browser_kept_brings_no_drops_back(server, team, editor, params):
    doc = team.doc(EVERY_TYPE)
    before, first, second = doc.content, *(editor(server, doc.id, team.editor, **params) for _ in range(2))
    first("attach", "2"), first("connect")
    kept = first.settled()("kept")
    second("connect"), second.settled()("load", kept)
    second.settled()
    assert doc.content == before
    with open_socket(server, f"/yjs/{doc.id}", "&".join([team.editor.token, *map("=".join, params.items())])) as socket:
        Typist(socket).send(b64decode(kept)).sync()
    assert doc.content == before


def test_the_manuals_editor_shows_every_type_and_keeps_it_through_typing(server, team, manuals):
    doc = team.doc(EVERY_TYPE)
    before, client = doc.content, manuals(server, doc, team.editor.token)
    assert_unchanged_but_takes_typing(doc, client, before)
    assert client("shown").split() == doc.text.split()
    for words in "Under", "A note", "First", "Sign", "Left", "Rent":
        client("typeAfter", "type", words, "§")
    client.settled()
    assert doc.content["html"].replace("§", "") == before["html"].replace("Plain", "Plain new")
    client("removeBlock", 1)
    client.settled()
    assert doc.content["html"].count("<img") == 1


def test_an_editor_that_names_its_types_edits_the_text_of_a_mark_that_it_lacks(server, team, editor):
    doc = team.doc(EVERY_TYPE)
    before, client = doc.content, editor(server, doc.id, team.editor, types=",".join(STARTER_KIT))
    client("attach", "2"), client("connect")
    assert_unchanged_but_takes_typing(doc, client, before)
    doc.put(doc.content["html"].replace("words", "<u>words</u>"))
    client.settled()("typeAfter", "type", "See the", " old")
    client("disconnect"), client("connect")
    client.settled()
    assert "Plain new words.\nSee the old site today." in client("shown")
    assert '<u>words</u>.</p><p>See <a href="https://example.org/">the old site</a>' in doc.content["html"]


def test_what_others_add_later_outlasts_an_open_editor_and_so_does_a_block_that_looks_empty(server, team, editor):
    doc = team.doc("<p>Plain</p>")
    client = editor(server, doc.id, team.editor)
    client("attach", "2"), client("connect")
    client.settled()("typeAfter", "type", "Plain", "er")
    client.settled()
    doc.put(f"<p><u>Under</u></p>{PICTURE}<p>Plainer</p>")
    before = doc.content
    client.settled()("removeBlock", 0)
    client.settled()
    assert (client("shown"), doc.content) == ("Plainer", before)


@pytest.mark.parametrize("block", ['<p><a href="https://example.org/">Linked</a></p>', "<table><td>Cell</td></table>"])
def test_a_persons_deletion_is_stored_even_as_the_first_edit(server, team, editor, block):
    doc = team.doc(f"{block}<p>Plain</p>")
    client = editor(server, doc.id, team.editor)
    client("attach", "2+"), client("connect")
    client.settled()("removeBlock", 0)
    client.settled()
    assert doc.content["html"] == "<p>Plain</p>"


def test_the_manuals_editor_renews_a_refused_token_and_stops_when_it_cannot(server, team, manuals):
    doc = team.doc("<p>Plain</p>")
    client = manuals(server, doc, "expired", renewed=team.editor.token)
    client.settled()("typeAfter", "type", "Plain", "er")
    client.settled()
    assert doc.text == "Plainer"
    stranger = manuals(server, doc, team.stranger.token)
    assert len(eventually(lambda: stranger("stops"))) == 1
