"""HTML means the same whether it is put, imported or exported."""

from io import BytesIO

import docx
import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from attestary.domain.documents.content.html_reading import flow_of
from attestary.domain.documents.content.html_writing import html_of
from attestary.domain.errors import TooLarge
from tests.conversion.engines import as_docx, imported
from tests.conversion.samples import saved
from tests.documents.team import Doc

SHOWN, BOLD, PLAIN = "<p>Shown</p>", "<p><strong>Fee</strong></p>", "<p>Fee</p>"
PAGES = '<p>One</p><div data-type="page-break"></div><p>Two</p>'


def tasks(*items):
    listed = (f'<li data-checked="{checked}" data-type="taskItem">{content}</li>' for checked, content in items)
    return f'<ul data-type="taskList">{"".join(listed)}</ul>'


TASKS = tasks(("true", "<p>Sign</p>"), ("false", "<p>File</p>"))
NESTED_TASKS = tasks(("false", f"<p>Letters</p>{TASKS}"))

HIDDEN = {
    f"<p hidden>Secret</p>{SHOWN}": SHOWN,
    '<p>Shown<span style="DISPLAY: none !important">Secret</span></p>': SHOWN,
    '<style>.a, .b { display: none }</style><p>Shown<font class="b">Secret</font></p>': SHOWN,
    '<p style="visibility: hidden">Secret<span style="visibility: visible">Shown</span></p>': SHOWN,
    '<p>Shown<span style="mso-hide: all">Secret</span></p>': SHOWN,
    f"<my-note hidden>Secret</my-note><dialog>Secret</dialog>{SHOWN}": SHOWN,
    "<ul><li hidden>Secret<li>Shown</ul>": f"<ul><li>{SHOWN}</li></ul>",
    "<table><tr hidden><td>Secret<tr><td>Shown</table>": f"<table><tbody><tr><td>{SHOWN}</td></tr></tbody></table>",
    "<pre>Shown<b hidden>Secret</b></pre>": "<pre><code>Shown</code></pre>",
}
STYLED = {
    '<style>.c{font-weight:700}</style><p><span class="x c">Fee</span></p>': BOLD,
    "<style><!-- /* A { */ p.Title, li.Title {font: bold 12pt Arial} --></style><p class=Title>Fee": BOLD,
    '<style>@import url(a.css); #terms > p {font-weight: bold}</style><div id="terms"><p>Fee</div>': BOLD,
    '<style>.a .b {font-weight: bold}</style><div class="a"><p><span class="b">Fee</span></div>': BOLD,
    '<style>.a > .b {font-weight: bold}</style><div class="a"><p><span class="b">Fee</span></div>': PLAIN,
    '<style>li.a {font-weight: bold} p {font-style: italic}</style><p class="a">Fee': PLAIN,
    '<style>@media print {.b {color: red} .a {display: none}}</style><p class="a">Fee': PLAIN,
    '<style>.a {font-weight: bold} .b {font-weight: 400}</style><p class="b a">Fee': PLAIN,
    '<style>p.a {font-weight: bold} .a {font-weight: 400}</style><p class="a">Fee': BOLD,
    '<style>.a {font-weight: bold !important}</style><p class="a" style="font-weight: normal">Fee': BOLD,
    '<style>.a {font-style: italic; text-align: center}</style><div class="a"><p>Fee</div>': (
        '<p style="text-align: center"><em>Fee</em></p>'
    ),
    '<b><i><span style="font-weight: inherit; font-style: normal">Fee</span></i></b>': BOLD,
    '<span style="background-color: #ff0">F</span><span style="background: rgba(0, 0, 0, 0)">ee</span>': (
        "<p><mark>F</mark>ee</p>"
    ),
    '<p>One<p style="page-break-before: always">Two': PAGES,
}
TICKED = {
    '<ul><li><input type="checkbox" checked> Sign<li><p><input type="checkbox"> File</ul>': TASKS,
    '<ul><li role="checkbox" aria-checked="true">Sign<li role="checkbox" aria-checked="false">File</ul>': TASKS,
    '<ul data-type="taskList"><li data-checked="true"><label><input type="checkbox"><span></span></label>'
    "<div><p>Sign</p></div></li><li>File</ul>": TASKS,
    '<ol><li><input type="checkbox" checked> Sign<li>Wait</ol>': "<ol><li><p>☒ Sign</p></li><li><p>Wait</p></li></ol>",
}
UNCHANGED = [
    NESTED_TASKS,
    PAGES,
    *(f'<p><a href="{href}">Fee</a></p>' for href in ("/fees", "../a.html#b", "fees.pdf", "?page=2", "#fees")),
    '<p><a href="https://example.org" title="Rules">Fee</a> <a data-doc-id="7" data-doc-title="Lease">term</a></p>',
    '<pre><code class="language-c">a &lt; b</code></pre>',
    '<img src="https://example.org/a.png" alt="A" title="T" width="50%" data-align="center" data-caption="The site">',
    f'<div data-columns="2" data-type="column-section">{PLAIN}</div><div data-type="section-break"></div>',
]
UNSAFE = {'<a href=" java\tscript:a()">Fee</a>': PLAIN, '<a href="data:text/html,a">Fee</a>': PLAIN}

on_sqlite = pytest.mark.parametrize("cluster", [None])


def import_over_http(user, name, text):
    made = user.ok("POST", "/docs/import", files={"file": (name, text.encode())})
    return user.ok("GET", f"/docs/{made['docId']}/content")["html"], made["meta"]["warnings"]


@on_sqlite
@pytest.mark.parametrize(
    "meanings",
    [HIDDEN, STYLED, TICKED, UNSAFE, {html: html for html in UNCHANGED}],
    ids=["hidden", "styled", "ticked", "unsafe", "unchanged"],
)
def test_put_and_import_read_html_alike(user, meanings):
    for given, meant in meanings.items():
        assert Doc(user).put(given).json()["html"] == meant, given
        assert html_of(flow_of(imported(given, "a.html").html)) == meant, given


@on_sqlite
def test_an_import_keeps_what_the_editor_has_and_tells_of_hidden_text(user):
    kept = "".join(UNCHANGED)
    page = f'<style>.c {{font-weight: bold}}</style><p hidden>Secret</p><p class="c">Fee</p>{kept}'
    assert import_over_http(user, "a.html", page) == (BOLD + kept, ["Hidden text was left out."])


@on_sqlite
def test_markdown_keeps_its_tasks_and_relative_links(user):
    source = "- [ ] Letters\n\n    - [x] Sign\n    - [ ] File\n\nSee [fees](fees.md)."
    assert import_over_http(user, "a.md", source) == (f'{NESTED_TASKS}<p>See <a href="fees.md">fees</a>.</p>', [])


@on_sqlite
def test_a_version_keeps_hidden_text_hidden(user):
    doc = Doc(user)
    version = doc.save_version(snapshotHtml=f'<p hidden>Secret</p><p style="display: none">Secret</p>{SHOWN}')
    stored = user.ok("GET", f"{doc.path}/versions/{version['id']}")["snapshotHtml"]
    assert doc.put(stored).json()["html"] == SHOWN


@pytest.mark.parametrize("html", HIDDEN)
def test_an_export_leaves_hidden_text_out(html):
    assert docx.Document(BytesIO(as_docx(html))).element.xpath("//w:t/text()") == ["Shown"]


def test_tasks_come_back_from_a_docx_export():
    assert imported(as_docx(NESTED_TASKS), "a.docx").html == NESTED_TASKS


def test_an_export_prints_a_relative_link_as_its_text():
    body = docx.Document(BytesIO(as_docx('<a href="../fees">Fee</a>'))).element
    assert (body.xpath("//w:t/text()"), body.xpath("//w:hyperlink")) == (["Fee"], [])


def test_a_word_link_loses_its_field_switches():
    document = docx.Document()
    paragraph = document.add_paragraph()
    code = r' HYPERLINK "https://example.org" \l "fees" \o "Tip" '
    for xml in (
        '<w:fldChar w:fldCharType="begin"/>',
        f"<w:instrText>{code}</w:instrText>",
        '<w:fldChar w:fldCharType="separate"/>',
        "<w:t>Fee</w:t>",
        '<w:fldChar w:fldCharType="end"/>',
    ):
        paragraph._p.append(parse_xml(f"<w:r {nsdecls('w')}>{xml}</w:r>"))
    assert imported(saved(document), "a.docx").html == '<p><a href="https://example.org#fees">Fee</a></p>'


def test_html_as_deep_as_is_allowed_is_read():
    assert imported(f"<style>.a div {{font-weight: bold}}</style>{'<div class=a>' * 245}Fee", "a.html").html == BOLD


def test_style_rules_that_would_take_minutes_are_refused():
    with pytest.raises(TooLarge, match="style rules"):
        flow_of(f"<style>.a {'div ' * 30}{{display: none}}</style><p class=a></p>{'<div>' * 100}Fee")
