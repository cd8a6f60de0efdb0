"""Work is counted, not timed. Ten times the items in ten times the text may take fifteen times the work."""

import cProfile
import random
from functools import partial
from itertools import pairwise

import pytest

from attestary.commands.context import Context
from attestary.commands.documents import suggestions
from attestary.commands.documents.live.editing import Editing
from attestary.commands.documents.live.handshakes import Arrival
from attestary.domain.accounts.caller import person
from attestary.domain.documents.content.anchors import Places
from attestary.domain.documents.content.body import Body
from attestary.domain.documents.content.content import Content, body_of
from attestary.domain.documents.content.flow import FlowBuilder
from attestary.domain.documents.content.reading import Reading
from attestary.domain.documents.content.splicing import Splice, spliced_all
from attestary.domain.documents.yjs.protocol import Say
from tests.documents.drafting import as_html, keystrokes, paragraphs
from tests.documents.test_content_engine import put
from tests.rules.test_content import html_in, written

MOST_GROWTH = 15
SHAPES = {"paragraphs": as_html, "one paragraph": lambda lines: as_html([" ".join(lines)])}


@pytest.fixture
def tokens(monkeypatch):
    """The size of each flow that is built."""
    sizes, build = [], FlowBuilder.build

    def counted(builder):
        sizes.append(len(builder))
        return build(builder)

    monkeypatch.setattr(FlowBuilder, "build", counted)
    return sizes


def work_of(action, tokens):
    """Calls made, and tokens built."""
    tokens.clear()
    with cProfile.Profile() as profile:
        action()
    return sum(entry.callcount for entry in profile.getstats()), sum(tokens)


def assert_linear(work_at):
    for small, large in zip(work_at(1), work_at(10), strict=True):
        assert 0 < large <= MOST_GROWTH * small


@pytest.mark.parametrize("shape", SHAPES)
def test_undoing_keystrokes_is_linear(shape, tokens):
    def work_at(scale):
        content = written(html := SHAPES[shape](paragraphs(900 * scale)))
        for update in keystrokes(content.aggregate.body().updates, 10 * scale):
            content.when(Content.take_typing, update)
        newest_first = range(content.aggregate.version, 1, -1)
        work = work_of(lambda: [content.when(Content.take_back, revision) for revision in newest_first], tokens)
        assert html_in(content) == html
        return work

    assert_linear(work_at)


def test_undoing_new_paragraphs_is_linear(tokens):
    def work_at(scale):
        lines = [line[:40] for line in paragraphs(1800 * scale)]
        saves = [as_html(lines)]
        for number in range(3 * scale):
            lines.insert(3 * number + 1, f"New line {number}")
            saves.append(as_html(lines))
        content = written(*saves)
        work = work_of(lambda: [content.when(Content.take_back, at) for at in range(len(saves), 1, -1)], tokens)
        assert html_in(content) == saves[0]
        return work

    assert_linear(work_at)


@pytest.mark.parametrize("shape", SHAPES)
def test_accepting_many_suggestions_is_linear(shape, tokens):
    def work_at(scale):
        body = put(Body(), SHAPES[shape](paragraphs(3000 * scale)))
        splices = [Splice(start, start + 8, "new") for start in range(145, len(body.flow) - 8, 150)]

        def accept():
            flow, replaced, left_out = spliced_all(body.flow, splices)
            assert (flow.text.count("new"), left_out) == (len(splices), set())
            body.update_to(flow, replaced)

        return work_of(accept, tokens)

    assert_linear(work_at)


class Searched(str):
    """Counts the characters that searches pass over."""

    __slots__ = ("passed",)

    def find(self, phrase, start=0):
        found = super().find(phrase, start)
        self.passed += (len(self) if found < 0 else found) - start
        return found


def test_looking_for_many_detached_anchors_is_linear():
    def work_at(scale):
        old, new = (put(Body(), as_html(paragraphs(3000 * scale, seed))) for seed in (1, 2))
        anchors = [old.places.anchor(start, start + 8) for start in range(0, len(old.text) - 8, 100)]
        places = Places(put(put(old, ""), new.html).layout)
        text = places._unbroken = Searched(places._unbroken)
        text.passed = 0
        assert not any(map(places.remains, anchors))
        return [text.passed]

    assert_linear(work_at)


@pytest.mark.parametrize("seed", range(3))
def test_many_anchors_are_found_by_their_words_just_as_one_is(seed):
    dice = random.Random(seed)
    lines = [line.replace("e", "😀", 1)[: dice.randrange(80)] for line in paragraphs(9000, seed)]
    old = put(Body(), as_html(lines))
    starts = [old.flow.offset_at(index) for index in sorted(dice.sample(range(1, len(old.flow)), 120))]
    anchors = [old.places.anchor(start, end) for start, end in pairwise(starts)]
    retyped = put(put(old, ""), as_html(lines[:5] + lines))
    found = [retyped.places.intact(anchor) for anchor in anchors]
    assert found == [Places(retyped.layout).intact(anchor) for anchor in anchors]
    assert 50 < len([*filter(None, found)]) < len(found)


class Peer:
    types = None

    def __init__(self, caller):
        self.caller, self.workspace_id = caller, ""


def test_no_document_is_read_inside_a_transaction(server, team, monkeypatch):
    doc, caller = team.doc("<p>one two three four</p>"), person(team.owner.id)
    first, *_ = (doc.suggest(word, word.upper()) for word in ("one", "two", "three"))
    transactions, readings, read = [], [], Reading.__init__

    def noted(*arguments, **options):
        readings.append(len(transactions))
        read(*arguments, **options)

    def within(command, work):
        transactions.append(work)
        try:
            return command(work)
        finally:
            transactions.pop()

    with server.services() as services:
        store, submit = services.store, services.store.submit
        monkeypatch.setattr(Reading, "__init__", noted)
        monkeypatch.setattr(store, "submit", lambda caller, command: submit(caller, partial(within, command)))
        suggestions.accept_suggestion(Context(store, caller), first)
        suggestions.accept_all(Context(store, caller), doc.id)
        version = doc.save_version()
        doc.put("<p>Another text</p>")
        doc.restore(version)
        [key] = keystrokes(body_of(store.reader, doc.id).updates, 1)
        peer = Peer(caller)
        Editing(store, doc.id).turn([Arrival(peer, Say.UPDATE, key)], [peer])
    assert len(doc.text) == len("ONE TWO THREE four") + 1
    assert set(readings) == {0}
