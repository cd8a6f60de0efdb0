"""Fitting content to an editor's types, and telling its drops from a person's deletions."""

import pytest

from attestary.api.profiles import DOCUMENTS_WEB
from attestary.domain.documents.content.body import Body
from attestary.domain.documents.content.drops import SETTLING_SECONDS, EditorView
from attestary.domain.documents.content.editor_types import STARTER_KIT, named_types
from attestary.domain.documents.content.fitting import fitted_to
from attestary.domain.documents.content.html_reading import flow_of
from attestary.domain.documents.content.html_writing import html_of
from attestary.domain.documents.content.outline import Outline, PartIndex
from attestary.domain.documents.templates import TEMPLATES
from attestary.domain.documents.yjs.updates import Update, decode_update
from tests.documents.test_narrow_editors import EVERY_TYPE, PICTURE


@pytest.mark.parametrize(
    ("types", "html", "expected"),
    [
        ("bold", '<p><b><u>A</u></b> <a href="https://example.org">b</a></p>', "<p><strong>A</strong> b</p>"),
        ("bold", "<h2>A<br>b</h2><hr><ul><li>c<ol><li>d</li></ol></li></ul>", "<p>A b</p><p>c</p><p>d</p>"),
        ("table,heading", "<table><tr><td><h1>A</h1></td><td>b</td></tr></table>", "<h1>A</h1><p>b</p>"),
        ("blockquote", f"<blockquote>{PICTURE}</blockquote>", "<blockquote><p></p></blockquote>"),
        (
            "bulletList,listItem",
            '<ul data-type="taskList"><li data-type="taskItem" data-checked="true">Sign</li></ul>',
            "<ul><li><p>☒ Sign</p></li></ul>",
        ),
    ],
)
def test_content_is_fitted_with_a_warning(types, html, expected):
    fitted = fitted_to(named_types(types), flow_of(html))
    assert (html_of(fitted.flow), bool(fitted.warnings)) == (expected, True)


@pytest.mark.parametrize("types", [named_types("paragraph"), STARTER_KIT, DOCUMENTS_WEB.editor_types])
def test_fitting_keeps_every_word_and_leaves_nothing_to_fit(types):
    flow = flow_of(EVERY_TYPE)
    fitted = fitted_to(types, flow).flow
    assert fitted.text.replace("☒", "").split() == flow.text.split()
    assert fitted_to(types, fitted).warnings == []


def test_the_front_end_can_show_every_template():
    assert [one.id for one in TEMPLATES if fitted_to(DOCUMENTS_WEB.editor_types, flow_of(one.html)).lacked] == []


@pytest.mark.parametrize(
    ("types", "has_answered", "has_typed", "seconds", "is_kept"),
    [
        (None, False, False, 3600, True),
        (None, True, False, 1, True),
        (None, True, False, SETTLING_SECONDS + 1, False),
        (None, True, True, 1, False),
        (STARTER_KIT, True, True, 3600, True),
        (STARTER_KIT | {"image"}, False, False, 0, False),
    ],
)
def test_a_deleted_picture_is_kept_only_if_the_editor_may_have_dropped_it(
    types, has_answered, has_typed, seconds, is_kept
):
    state, view = Body().update_to(flow_of(PICTURE)), EditorView(types)

    def spared(update, now=0):
        return view.spared(update, PartIndex(state), lambda: Outline(state), is_whole=False, now=now)

    view.note_asked()
    if has_answered:
        view.note_answered(now=0)
    if has_typed:
        spared(decode_update(Body().update_to(flow_of("<p>a</p>"))))
    [picture] = Outline(state).nodes
    assert spared(Update([], picture.ids()), now=seconds) == (picture.ids() if is_kept else [])
