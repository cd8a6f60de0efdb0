"""Which changes a reader asks for."""

from typing import NamedTuple

from attestary.domain.log.read_model import Reader, TrailEnd
from attestary.projections.documents.documents import documents
from attestary.projections.history.changes import Change, Span
from attestary.projections.history.telling import Told


class Filter(NamedTuple):
    span: Span = Span()
    actor: str = ""
    type: str = ""  # An event's type, or the start of one.
    thing: str = ""  # An id, or a part of a name.
    words: str = ""

    def may_match(self, change: Change) -> bool:
        """What can be told before the change is put in words."""
        return self.actor in ("", change.header.actor, change.header.actor.partition(":")[2]) and any(
            header.type.startswith(self.type) for header, _ in change.entries
        )

    def matches(self, told: Told) -> bool:
        return self._is_about_thing(told) and self._has_words(told)

    def _is_about_thing(self, told: Told) -> bool:
        part = self.thing.casefold()
        return self.thing in ("", told.change.trail) or any(
            self.thing == subject.id or part in subject.name.casefold() for subject in told.subjects
        )

    def _has_words(self, told: Told) -> bool:
        if not self.words:
            return True
        change = told.change
        values = (part for diff in change.diffs for part in (diff.thing, diff.before, diff.after))
        texts = change.text, change.actor_name, *change.also, *(value for value in values if isinstance(value, str))
        whole = "\n".join(texts).casefold()
        return all(word in whole for word in self.words.casefold().split())


def ends_within(reader: Reader, trail: str) -> list[TrailEnd]:
    """Of the trail and, if it is a workspace's, of its documents."""
    return reader.trail_ends([trail, *(row.id for row in reader.find(documents, {"workspace_id": trail}))])
