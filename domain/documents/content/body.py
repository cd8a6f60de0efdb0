"""A document's content at one revision."""

import os
from collections.abc import Sequence
from functools import cache, cached_property
from secrets import randbits

import msgspec
from pycrdt import Array, XmlFragment

from attestary.domain.documents.content.anchors import Places
from attestary.domain.documents.content.flow import Flow
from attestary.domain.documents.content.html_writing import html_of
from attestary.domain.documents.content.layout import Layout, layout_of, tokens_of
from attestary.domain.documents.content.limits import MOST_CHARACTERS, MOST_COMPARED, characters_in, too_long
from attestary.domain.documents.content.moves import MOVES, Note, Replaced, note_of
from attestary.domain.documents.content.schema import FRAGMENT
from attestary.domain.documents.content.showing import shown
from attestary.domain.documents.content.writing import unwritable, write_blocks
from attestary.domain.documents.yjs.replica import Replica
from attestary.domain.documents.yjs.updates import NO_CHANGE, NO_ID


class Body:
    def __init__(self, updates: Sequence[bytes] = (), revision: int = 0) -> None:
        self.updates = updates
        self.revision = revision

    @cached_property
    def layout(self) -> Layout:
        return layout_of(Replica(self.updates).state())

    @property
    def flow(self) -> Flow:
        return self.layout.flow

    @cached_property
    def shown(self) -> Flow:
        return shown(Replica(self.updates))

    @property
    def text(self) -> str:
        return self.shown.text

    @cached_property
    def places(self) -> Places:
        return Places(self.layout)

    @cached_property
    def html(self) -> str:
        return html_of(self.shown)

    @property
    def is_too_long_to_compare(self) -> bool:
        return sum(map(len, self.updates)) > MOST_COMPARED and characters_in(Replica(self.updates)) > MOST_COMPARED

    def require_room_for(self, wanted: Flow) -> None:
        """One that is already over the limit need only not grow."""
        if len(wanted) > MOST_CHARACTERS and len(wanted) > characters_in(Replica(self.updates)):
            raise too_long()

    def replacement_by(self, wanted: Flow) -> bytes:
        """As `update_to`, but it keeps nothing, and so need not read what is there."""
        replica = Replica(self.updates, own_client_id())
        fragment = replica.doc.get(FRAGMENT, type=XmlFragment)
        known, deleted = replica.doc.get_state(), replica.deleted()
        with replica.doc.transaction():
            del fragment.children[:]
            write_blocks(fragment, layout_of(NO_CHANGE), wanted)
        return replica.news_since(known, deleted)

    def update_to(self, wanted: Flow, replaced: Sequence[Replaced] = ()) -> bytes | None:
        """The Yjs update that makes this the wanted flow. It may be recorded only as the very next revision."""
        if (wanted.chars, wanted.forms) == (self.flow.chars, self.flow.forms):
            return None
        if len(wanted) > len(self.flow):
            self.require_room_for(wanted)
        replica = Replica(self.updates, own_client_id())
        doc = replica.doc
        fragment, notes = doc.get(FRAGMENT, type=XmlFragment), doc.get(MOVES, type=Array)
        known, deleted = doc.get_state(), replica.deleted()
        with doc.transaction():
            write_blocks(fragment, self.layout, wanted)
        keeps_text = max(wanted.ids, default=NO_ID) > NO_ID
        chars, ids = tokens_of(replica.state()) if keeps_text else (shown(replica).chars, ())
        if chars != wanted.chars:
            raise unwritable()
        if keeps_text and (note := note_of(wanted.ids, ids, replaced)) != Note():
            notes.append(msgspec.json.encode(note).decode())
        return replica.news_since(known, deleted)


def own_client_id() -> int:
    """One for all the edits of a process, because every client id stays in the document for ever."""
    return _client_id(os.getpid())


@cache
def _client_id(process: int) -> int:
    return randbits(32)
