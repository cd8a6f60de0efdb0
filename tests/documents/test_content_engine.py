"""HTML, the Yjs fragment and the edits between them, without a server."""

import random
import re

import pytest
from pycrdt import Array, Doc, XmlElement, XmlFragment, XmlText

from attestary.domain.documents.content.aligning import aligned
from attestary.domain.documents.content.anchors import Places
from attestary.domain.documents.content.body import Body
from attestary.domain.documents.content.html_reading import flow_of
from attestary.domain.documents.content.reverting import reverted
from attestary.domain.documents.content.splicing import is_well_formed, spliced
from attestary.domain.documents.yjs.replica import Replica
from attestary.domain.documents.yjs.updates import decode_update
from attestary.domain.errors import Conflict, Invalid

WORDS = ["fee", "term", "é", "😀", "条款", "party", "shall", "&amp;", "x"]


def edited(body, flow):
    return Body([*body.updates, update]) if (update := body.update_to(flow)) else body


def put(body, html):
    return edited(body, aligned(body.flow, flow_of(html)))


def random_inline(dice):
    shapes = ["{}"] * 4 + ["<b>{}</b>", "<i>{}</i>", "<b><i>{}</i></b>", '<a href="/x">{}</a>', "{}<br>"]
    return " ".join(dice.choice(shapes).format(dice.choice(WORDS)) for _ in range(dice.randrange(6)))


def random_block(dice):
    shapes = ["<p>{}</p>"] * 4 + [
        "<h2>{}</h2>",
        "<ul><li>{}</li><li>{}<ol><li>{}</li></ol></li></ul>",
        "<blockquote>{}</blockquote>",
        "<table><tr><td>{}</td><td>{}</td></tr></table>",
        "<hr>",
        "<pre>{}</pre>",
    ]
    return dice.choice(shapes).format(*(random_inline(dice) for _ in range(3)))


@pytest.mark.parametrize(
    ("given", "html", "text"),
    [
        ("", "", ""),
        ("bare <b>words</b>", "<p>bare <strong>words</strong></p>", "bare words"),
        ("<h1>A</h1>\n  <p>\n  b\n  c\n</p> <p></p>", "<h1>A</h1><p>b c</p><p></p>", "A\nb c\n"),
        ("<p>a  b<br>c</p>", "<p>a  b<br>c</p>", "a  b\nc"),
        ("<ul><li>a<li>b</ul>", "<ul><li><p>a</p></li><li><p>b</p></li></ul>", "a\nb"),
        ("<ul><li>a</li><ul><li>b</ul></ul>", "<ul><li><p>a</p><ul><li><p>b</p></li></ul></li></ul>", "a\nb"),
        ('<p>a<img src="/i.png" alt="i">b</p>', '<p>a</p><img src="/i.png" alt="i"><p>b</p>', "a\nb"),
        ('<p><a href="/x"><img src="/i.png"></a></p>', '<img src="/i.png">', ""),
        ('<figure><img src="/i.png" data-width="50%"></figure>', '<img src="/i.png" width="50%">', ""),
        ('<pre><code class="language-c">a\n &lt;b</code></pre>', None, "a\n <b"),
        ('<ol start="3"><li><p style="text-align: center">a</p></li></ol>', None, "a"),
        ('<p><a href="https://a.example/?a=1&amp;b">x <strong>y</strong></a></p>', None, "x y"),
        ('<ul data-type="taskList"><li data-checked="true" data-type="taskItem"><p>a</p></li></ul>', None, "a"),
        (
            "<table><caption>T</caption><tr><th colspan=2>a<td></table>",
            '<p>T</p><table><tbody><tr><th colspan="2"><p>a</p></th><td><p></p></td></tr></tbody></table>',
            "T\na\n",
        ),
        (
            '\ufeff<html><head><title>t</title><style>p{}</style></head><body>\r\n<b style="font-weight:normal">'
            '<p>a <span style="font-weight:700">b</span></p></b></body></html>',
            "<p>a <strong>b</strong></p>",
            "a b",
        ),
        ('<p onclick="x()">a<script>x()</script><a href=" java\tscript:x()">b</a></p>', "<p>ab</p>", "ab"),
        ('<img src="data:image/svg+xml;base64,AAAA"><svg><script>x()</script></svg><iframe></iframe>', "", ""),
    ],
)
def test_html_is_read_as_an_editor_would_hold_it(given, html, text):
    body = put(Body(), given)
    assert (body.html, body.text) == (given if html is None else html, text)
    assert is_well_formed(body.flow)
    assert body.update_to(aligned(body.flow, flow_of(body.html))) is None


def test_deep_nesting_is_refused():
    for html in "<div>" * 100_000, "<blockquote>" * 100 + "a":
        with pytest.raises(Invalid, match="nest"):
            flow_of(html)


@pytest.mark.parametrize("seed", range(15))
def test_any_content_becomes_any_other_and_each_edit_can_be_taken_back(seed):
    dice, blocks, history = random.Random(seed), [], [Body()]
    for _ in range(12):
        at = dice.randint(0, len(blocks))
        blocks[at : at + dice.randrange(3)] = [random_block(dice) for _ in range(dice.randrange(4))]
        history.append(put(history[-1], "".join(blocks)))
        wanted, got = flow_of("".join(blocks)), history[-1].flow
        shown = history[-1].shown
        assert (got.chars, got.forms) == (wanted.chars, wanted.forms) == (shown.chars, shown.forms)
    today = history[-1]
    for before, after in zip(history[-2::-1], history[:0:-1], strict=True):
        today = edited(today, reverted(before.flow, after.flow, today.layout))
        assert today.html == before.html


@pytest.mark.parametrize("seed", range(15))
def test_a_splice_changes_exactly_the_text_that_it_names(seed):
    dice = random.Random(seed)
    body = put(Body(), "".join(random_block(dice) for _ in range(8)))
    for _ in range(12):
        text, words = body.text, dice.choice(["", "new", "a\nb", "😀"])
        start = dice.randint(0, len(text))
        end = min(len(text), start + dice.randrange(12))
        places = [body.flow.index_at(len(text[:at].encode("utf-16-le")) // 2) for at in (start, end)]
        try:
            body = edited(body, spliced(body.flow, *places, words))
        except Conflict:
            assert "\n" in text[start:end]
        else:
            assert body.text == text[:start] + words + text[end:]
            assert is_well_formed(body.flow)


@pytest.mark.parametrize("seed", range(15))
def test_concurrent_typing_is_read_in_the_order_that_the_library_gives_it(seed):
    dice = random.Random(seed)
    first = put(Body(), "<p>ab</p><p>cd</p>").updates
    docs = [Replica(first, client_id=dice.getrandbits(32)).doc for _ in range(3)]
    for _ in range(120):
        doc = dice.choice(docs)
        blocks = doc.get("default", type=XmlFragment).children
        text = dice.choice(list(blocks)).children[0]
        plain = "".join(chars for chars, _ in text.diff())
        at = dice.randint(0, len(plain))
        start, end = len(plain[:at].encode()), len(plain[: at + 2].encode())
        match dice.randrange(8):
            case 0:
                del text[start:end]
            case 1:
                text.format(start, end, {"bold": dice.choice([{}, None])})
            case 2:
                blocks.insert(dice.randint(0, len(blocks)), XmlElement("paragraph", None, [XmlText("p")]))
            case 3:
                doc.apply_update(dice.choice(docs).get_update())
            case _:
                text.insert(start, dice.choice(["x", "yz", "é", "😀"]))
    updates = [doc.get_update() for doc in docs]
    lines = Replica(updates).doc.get("default", type=XmlFragment).children
    expected = [(char, bool(marks)) for line in lines for run, marks in line.children[0].diff() for char in run]
    flow = Body(updates).flow
    assert [
        (char, bool(form.attrs)) for char, form in zip(flow.chars, flow.forms, strict=True) if char > " "
    ] == expected


def test_an_edit_of_one_word_merges_with_typing_in_the_same_paragraph():
    body = put(Body(), "<p>The fée is ten pounds.</p>")
    typist = Replica(body.updates).doc
    typist.get("default", type=XmlFragment).children[0].children[0].insert(0, "NB ")
    assert Body([*put(body, "<p>The fée is six pounds.</p>").updates, typist.get_update()]).text == (
        "NB The fée is six pounds."
    )


def test_an_update_holds_only_its_own_deletions():
    body = Body()
    for number in range(20):
        body = put(body, f"<p>keep {number}x keep</p>")
    assert len(decode_update(body.updates[-1]).deleted) == 1


def test_what_html_cannot_show_survives_a_round_trip_and_cannot_become_script():
    doc = Doc()
    blocks = doc.get("default", type=XmlFragment).children
    line = blocks.append(XmlElement("paragraph", {"id": "p1", "onclick": "x()"}))
    line.children.append(XmlText()).insert(0, "<b>", {"link": {"href": "javascript:x()"}, "tint": {"hue": 3}})
    line.children.append(XmlElement("mention", {"id": "7"}))
    blocks.append(XmlElement("script", None, [XmlText("x()")]))
    blocks.append(XmlText("loose"))
    body = Body([doc.get_update()])
    assert not re.search("<script|onclick|javascript|<b>", body.html)

    doc.apply_update(put(body, body.html.replace("loose", "loose end")).updates[-1])
    assert line.attributes["id"] == "p1"
    assert line.children[0].diff()[0][1]["tint"] == {"hue": 3}
    assert line.children[1].attributes["id"] == "7"
    assert str(blocks[2]) == "loose end"


@pytest.mark.parametrize(
    ("html", "offsets"),
    [
        ("<p>😀 Now one two three</p>", (11, 14)),
        ("<p>one</p><p>two three</p>", (4, 7)),
        ("<ul><li>zero</li><li><b>one two</b> three</li></ul>", (9, 12)),
        ("<p>one too three</p>", None),
    ],
)
def test_an_anchor_follows_its_words(html, offsets):
    body = put(Body(), "<p>one two three</p>")
    anchor = Places(body.layout).anchor(4, 7)
    places = Places(put(body, html).layout)
    found = places.intact(anchor)
    assert (found and places.offsets(found)) == offsets


def test_an_anchor_never_jumps_to_the_same_words_elsewhere():
    body = put(Body(), "<p>Pay ten now.</p><p>Owe ten then.</p>")
    anchor = Places(body.layout).anchor(4, 7)
    assert Places(put(body, "<p>Owe ten then.</p>").layout).intact(anchor) is None


def test_a_child_that_is_not_xml_hides_no_text_and_blocks_no_edit():
    doc = Doc()
    root = doc.get("default", type=Array)
    root.append("stray")
    body = put(Body([doc.get_update()]), "<p>a</p>")
    doc.apply_update(body.updates[-1])
    root.insert(0, "stray")
    body = Body([doc.get_update()])
    assert (body.text, put(body, "<p>a b</p>").text) == ("a", "a b")
