"""Who made each edit since the base, and when."""

from bisect import bisect_right
from functools import cache, cached_property

from attestary.commands.negotiation.patching import PATCH, Attribution
from attestary.commands.ports.word_files import Stamp
from attestary.domain.documents.content.content import Content, body_of
from attestary.domain.documents.content.loading import edits_between
from attestary.domain.documents.yjs.updates import decode_update
from attestary.domain.log.read_model import Reader
from attestary.domain.negotiation.comparing import Comparison, compare
from attestary.domain.negotiation.editor import EditorText
from attestary.domain.negotiation.text import Text
from attestary.projections.accounts.actors import actor_name

_Runs = list[tuple[int, int, Stamp]]  # The first id, the id after the last, and whose edit it was.


class Edits:
    def __init__(self, reader: Reader, doc_id: str, *, since: int, revision: int, has_notes: bool) -> None:
        self._reader, self._doc_id, self._has_notes = reader, doc_id, has_notes
        self._since, self._revision = since, revision

    @cached_property
    def editor_then(self) -> EditorText:
        return EditorText(body_of(self._reader, self._doc_id, self._since).flow, has_notes=self._has_notes)

    def attribution(self, view: Text, editor: EditorText, *, fallback: Stamp) -> Attribution:
        """A change of formatting has no characters of its own, and goes under the last who edited."""
        written, deleted, stamps = self._read()
        if len(stamps) < 2:
            return Attribution(stamps[0] if stamps else fallback)

        @cache
        def with_view() -> Comparison:
            return compare(self.editor_then, view)

        def writer(offset: int) -> Stamp | None:
            return _stamp_at(written, editor, offset)

        def deleter(offset: int) -> Stamp | None:
            then = with_view().old_range(offset, offset + 1)
            return _stamp_at(deleted, self.editor_then, then.start) if then else None

        return Attribution(stamps[-1], writer, deleter)

    def _read(self) -> tuple[_Runs, _Runs, list[Stamp]]:
        written, deleted, stamps = _Runs(), _Runs(), list[Stamp]()
        name_of = cache(lambda actor: actor_name(self._reader, actor))
        for page in edits_between(self._reader, Content.stream(self._doc_id), self._since, self._revision):
            for edit in page:
                stamps.append(stamp := Stamp(name_of(edit.header.actor), edit.header.time, PATCH))
                update = decode_update(edit.update)
                written += ((item.id, item.id + item.length, stamp) for item in update.items)
                deleted += ((run.start, run.stop, stamp) for run in update.deleted)
        return _earliest(written), _earliest(deleted), stamps


def _earliest(runs: _Runs) -> _Runs:
    """A client repeats what it has been told. The first to tell it did it."""
    starts = sorted({edge for start, end, _ in runs for edge in (start, end)})
    owners: dict[int, Stamp] = {}
    for start, end, stamp in runs:
        for place in range(bisect_right(starts, start) - 1, bisect_right(starts, end) - 1):
            owners.setdefault(place, stamp)
    return [(starts[place], starts[place + 1], owners[place]) for place in sorted(owners)]


def _stamp_at(runs: _Runs, text: EditorText, offset: int) -> Stamp | None:
    if offset == text.line_at(offset).end:
        return None
    token = text.flow.ids[text.token_at(offset)]
    at = bisect_right(runs, token, key=lambda run: run[0])
    return runs[at - 1][2] if at and token < runs[at - 1][1] else None
