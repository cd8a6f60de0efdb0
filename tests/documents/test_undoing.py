"""An undo works on an excerpt of the document. The same rule, applied to the whole of it, checks the result."""

import random

import pytest
from pycrdt import XmlElement, XmlFragment, XmlText

from attestary.domain.documents.content.aligning import aligned
from attestary.domain.documents.content.body import Body
from attestary.domain.documents.content.html_reading import flow_of
from attestary.domain.documents.content.reverting import reverted
from attestary.domain.documents.content.splicing import Splice, spliced_all
from attestary.domain.documents.content.undoing import Blocked, Undoing
from attestary.domain.documents.yjs.replica import Replica
from tests.documents.test_content_engine import random_block


def texts_in(node):
    return [node] if isinstance(node, XmlText) else [text for child in node.children for text in texts_in(child)]


def typed(dice, updates, client_id):
    replica = Replica(updates, client_id)
    fragment = replica.doc.get("default", type=XmlFragment)
    texts = texts_in(fragment)
    with replica.watched() as effects:
        if not texts or dice.random() < 0.1:
            block = XmlElement("paragraph", None, [XmlText("A new line of some length")])
            fragment.children.insert(dice.randint(0, len(fragment.children)), block)
            return effects[0]
        text = dice.choice(texts)
        plain = "".join(chars for chars, _ in text.diff())
        at = dice.randint(0, len(plain))
        start, end = len(plain[:at].encode()), len(plain[: at + dice.choice([1, 1, 3, 20])].encode())
        match dice.randrange(10):
            case 0 | 1 | 2:
                del text[start:end]
            case 3:
                text.format(start, end, {"bold": dice.choice([{}, None])})
            case 4:
                text.parent.attributes["textAlign"] = dice.choice(["center", "right"])
            case _:
                text.insert(start, dice.choice(["x", "yz", "é", "😀", "several more words"]))
    return effects[0] if effects else None


def history_of(dice):
    """Typing by two people, one of whom lags, with saves and accepted suggestions between."""
    blocks = [random_block(dice) for _ in range(6)]
    updates, seen = [Body().update_to(flow_of("".join(blocks)))], []
    for _ in range(24):
        body, kind = Body(updates), dice.randrange(12)
        if kind == 0:
            html = body.html.replace(" ", "</p><p>", dice.randrange(2)).replace("fee", "<i>fee</i>", 1)
            update = body.update_to(aligned(body.flow, flow_of(html + random_block(dice))))
        elif kind == 1 and (places := [at + 1 for at, char in enumerate(body.flow.chars) if char > " "]):
            start, end = sorted(dice.choices(places[dice.randrange(len(places)) :][:12], k=2))
            flow, replaced, _ = spliced_all(body.flow, [Splice(start, end, dice.choice(["", "new", "a\nb"]))])
            update = body.update_to(flow, replaced)
        elif kind < 5:
            update = typed(dice, seen := seen or [*updates], client_id=2)
            seen = [*seen, update] if update and dice.random() < 0.5 else []
        else:
            update = typed(dice, updates, client_id=1)
        updates += [update] if update else []
    return updates


@pytest.mark.parametrize("seed", range(12))
def test_an_undo_gives_what_it_would_on_the_whole_document(seed):
    dice = random.Random(seed)
    updates = history_of(dice)
    if seed % 4 == 0:  # Two arrive in the wrong order.
        at = dice.randrange(1, len(updates) - 3)
        updates[at], updates[at + 2] = updates[at + 2], updates[at]
    bodies = [Body(updates[:count], count) for count in range(len(updates) + 1)]
    start = seed % 3
    undoing = Undoing(bodies[start], updates[start:])
    newest_first = range(len(updates), start, -1)
    for revision in newest_first if seed % 2 else [None] * 20:
        revision = revision or dice.randrange(start + 1, len(bodies))
        before, after, today = bodies[revision - 1].flow, bodies[revision].flow, bodies[-1]
        between = bodies[dice.randrange(revision, len(bodies))]
        assert undoing.is_blocked(revision, between.revision) == (reverted(before, after, between.layout) is None)
        if (wanted := reverted(before, after, today.layout)) is None:
            with pytest.raises(Blocked):
                undoing.take_back(revision)
            continue
        if update := undoing.take_back(revision):
            bodies.append(Body([*today.updates, update], len(bodies)))
        layout = bodies[-1].layout
        assert (layout.flow.chars, layout.flow.forms) == (wanted.chars, wanted.forms)
        assert not update or [layout.index_of(one) for one in wanted.ids] == list(range(len(wanted)))
