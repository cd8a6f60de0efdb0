from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from functools import partial

from attestary.domain.documents.content.body import Body
from attestary.domain.documents.content.echoes import without_echo
from attestary.domain.documents.content.events import Cause, ContentEdited
from attestary.domain.documents.content.loading import edits_between, keep_undoing, load_body, take_undoing
from attestary.domain.documents.content.rewrite import Rewrite
from attestary.domain.documents.content.splicing import Splice, spliced_all
from attestary.domain.documents.content.undoing import Blocked
from attestary.domain.errors import Conflict
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event
from attestary.domain.log.read_model import Reader

ECHO_WINDOW = 20  # Edits after an offer, among which a client's own copy is looked for.


class Content(Aggregate):
    """The edits of one document. Its version is the revision. The text is too large to hold, so it is read."""

    KIND = "content"

    offer: int = 0  # The revision that put in a template or a version, while a client may still do the same.

    def read_from(self, reader: Reader) -> None:
        self._reader: Reader | None = reader

    def write_to(self, journal: Callable[[Event], None] | None) -> None:
        super().write_to(journal)
        self._reader = None

    def body(self, revision: int | None = None) -> Body:
        assert self._reader
        return load_body(self._reader, self.id, revision)

    def rewrite(self, rewrite: Rewrite, cause: Cause, revision: int | None = None) -> None:
        if revision not in (None, self.version):
            message = f"You edited revision {revision}, and the content is now at {self.version}. Read it again."
            raise Conflict("stale_revision", message, revision=self.version)
        self._edit(rewrite.plan(self.body()).update, cause)

    def splice(self, splices: Sequence[Splice], cause: Cause) -> set[int]:
        """Gives the numbers of the splices that could not be made."""
        body = self.body()
        flow, replaced, left_out = spliced_all(body.flow, splices)
        self._edit(body.update_to(flow, replaced), cause)
        return left_out

    @property
    def expects_an_echo(self) -> bool:
        """The next typing is then compared with the whole document."""
        return self.offer > 0 and self.version - self.offer < ECHO_WINDOW

    def take_typing(self, update: bytes) -> None:
        may_be_an_echo = self.expects_an_echo
        self._edit(update, "typing")
        if may_be_an_echo:
            assert self._reader
            typed = [
                edit.update for page in edits_between(self._reader, self.id, self.offer, self.version) for edit in page
            ]
            before, offered, present = map(self.body, (self.offer - 1, self.offer, self.version - 1))
            if (flow := without_echo(before, offered, typed, present)) is not None:
                self._edit(self.body().update_to(flow), "echo")

    def take_back(self, revision: int) -> None:
        assert self._reader
        undoing = take_undoing(self._reader, self.id, revision)
        try:
            self._edit(undoing.take_back(revision), "undo")
            blocker = None
        except Blocked:
            later = range(min(revision + 1, self.version), self.version + 1)
            first = bisect_left(later, True, key=partial(undoing.is_blocked, revision))
            blocker = self._reader.stream_header(self.id, later[min(first, len(later) - 1)])
        if latest := self._reader.stream_header(self.id):
            keep_undoing(undoing, latest)
        if blocker:
            message = f"The later change {blocker.change} edited the same text. Undo it first."
            raise Conflict("undo_blocked", message, blockedBy=blocker.change)

    def _edit(self, update: bytes | None, cause: Cause) -> None:
        if update:
            self.record(ContentEdited(update, cause))


def revision_at(reader: Reader, doc_id: str, time: str) -> int:
    """Times rise within a stream, so a search finds it."""
    stream = Content.stream(doc_id)
    last = reader.stream_header(stream)

    def time_of(revision: int) -> str:
        header = reader.stream_header(stream, revision)
        return header.time if header else ""

    return bisect_right(range(1, last.version + 1 if last else 0), time, key=time_of)


def body_of(reader: Reader, doc_id: str, revision: int | None = None) -> Body:
    return load_body(reader, Content.stream(doc_id), revision)
