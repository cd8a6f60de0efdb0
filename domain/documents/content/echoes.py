"""Clients of the contract put a template or a restored version into their editor themselves.

One that does so before our own edit reaches it makes a second copy, and Yjs would keep both.
"""

from collections import Counter

from attestary.domain.documents.content.body import Body
from attestary.domain.documents.content.flow import Flow
from attestary.domain.documents.yjs.replica import Replica

LEAST_LIKENESS = 0.8


def without_echo(before: Body, offered: Body, typed: list[bytes], present: Body) -> Flow | None:
    """The content with one copy, if the last of the updates typed since the offer completes a second."""
    if (own := _apart(before, typed)) and _is_copy(own.text, before.text, offered.text):
        return own.flow  # Nobody has built on our copy, so the one that the client is typing in stays.
    if len(typed) > 1 and (own := _apart(before, typed[-1:])) and own.text == offered.text != before.text:
        return present.flow
    return None


def _apart(before: Body, typed: list[bytes]) -> Body | None:
    """What a client that never saw the offer has. None if it did see it."""
    updates = [*before.updates, *typed]
    return None if Replica(updates).still_waiting(typed) else Body(updates)


def _is_copy(text: str, before: str, offered: str) -> bool:
    if text == offered or before.strip():
        return text == offered != before
    words = Counter(offered.split())  # A client that was offline has begun to fill the template in.
    return bool(words) and (words & Counter(text.split())).total() >= LEAST_LIKENESS * words.total()
