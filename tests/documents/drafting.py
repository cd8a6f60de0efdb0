"""Long documents and their edits, written straight to the store, which is far quicker than a request for each."""

from functools import partial
from random import Random

from pycrdt import XmlFragment

from attestary.commands.documents.documents import take_typing
from attestary.domain.accounts.caller import person
from attestary.domain.documents.content.content import body_of
from attestary.domain.documents.yjs.replica import Replica

LINE = 300  # Characters in a paragraph.
KEYS_IN_A_ROW = 10


def paragraphs(characters, seed=1):
    dice = Random(seed)
    words = ["".join(dice.choices("etaoinshrdlu", k=dice.randint(2, 9))) for _ in range(3000)]
    return [" ".join(dice.choices(words, k=LINE // 4))[: LINE - 2] + "." for _ in range(characters // LINE)]


def as_html(lines):
    return "".join(f"<p>{line}</p>" for line in lines)


def keystrokes(updates, count, seed=1):
    """An update for each key: a few letters and a backspace in one paragraph, and then in another."""
    dice, doc, typed = Random(seed), Replica(updates).doc, []
    texts = [block.children[0] for block in doc.get("default", type=XmlFragment).children]
    doc.observe(lambda event: typed.append(event.update))
    for number in range(count):
        if number % KEYS_IN_A_ROW == 0:
            text = dice.choice(texts)
            at = dice.randrange(len(text))
        if number % KEYS_IN_A_ROW == KEYS_IN_A_ROW - 1:
            del text[at - 1]
        else:
            text.insert(at, dice.choice("xyz"))
            at += 1
    return typed


def change_by_change(store, caller, steps):
    """Each step is a change of its own, and many commit together. Gives what they returned."""

    def run(work, some):
        results = []
        for step in some:
            with work.another_change() as change:
                results.append(step(change))
        return results

    pages = (steps[start : start + 500] for start in range(0, len(steps), 500))
    return [result for page in pages for result in store.change(caller, partial(run, some=page))]


def store_typing(server, user, doc_id, updates):
    """As a release that checked nothing would have stored it."""
    with server.services() as services:
        steps = [partial(take_typing, doc_id=doc_id, update=update) for update in updates]
        change_by_change(services.store, person(user.id), steps)


def type_into(store, caller, doc_id, count):
    typed = keystrokes(body_of(store.reader, doc_id).updates, count)
    change_by_change(store, caller, [partial(take_typing, doc_id=doc_id, update=update) for update in typed])
