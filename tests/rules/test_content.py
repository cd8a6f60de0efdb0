"""A document's text. Its events are Yjs updates, so these tests look at the text that they make."""

from attestary.domain.documents.content.content import Content
from attestary.domain.documents.content.html_writing import html_of
from attestary.domain.documents.content.rewrite import Rewrite
from attestary.domain.log.read_model import Entry
from tests.rules.scenario import given


class HistoryReader:
    """The reads with which content loads its text, over a scenario's events."""

    def __init__(self, history):
        self._history = history

    def stream_header(self, stream, version=None):
        events = self._history[:version]
        return events[-1].header if events else None

    def stream_entries(self, stream, after, limit):
        return [Entry(event.header, event) for event in self._history[after : after + limit]]

    def compacted(self, stream, version):
        return None


def written(*revisions):
    content = given(Content)
    content.aggregate.read_from(HistoryReader(content.history))
    for html in revisions:
        content.when(Content.rewrite, Rewrite(html), "rewrite")
    return content


def html_in(content):
    return html_of(content.aggregate.body().flow)


def test_the_same_text_records_nothing():
    written("<p>Rent</p>").when(Content.rewrite, Rewrite("<p>Rent</p>"), "rewrite").then_nothing()


def test_a_rewrite_of_an_earlier_revision_is_refused():
    content = written("<p>One</p>", "<p>Two</p>")
    content.when(Content.rewrite, Rewrite("<p>Three</p>"), "rewrite", revision=1).then_refused("stale_revision")
    content.when(Content.rewrite, Rewrite("<p>Three</p>"), "rewrite", revision=2)
    assert html_in(content) == "<p>Three</p>"


def test_taking_an_edit_back_keeps_later_edits_elsewhere():
    content = written("<p>Rent</p><p>Term</p>", "<p>Rent due</p><p>Term</p>", "<p>Rent due</p><p>Term ends</p>")
    assert html_in(content.when(Content.take_back, 2)) == "<p>Rent</p><p>Term ends</p>"


def test_a_later_edit_of_the_same_text_blocks_taking_one_back():
    content = written("<p>Pay weekly</p>", "<p>Pay monthly</p>", "<p>Pay never</p>")
    content.when(Content.take_back, 2).then_refused("undo_blocked")
