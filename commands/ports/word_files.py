"""A Word file, as far as negotiating needs it. Every change that is made to it is tracked, and may then be resolved."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from attestary.domain.negotiation.particulars import Particular
from attestary.domain.negotiation.text import Field, Line, Marks, Part, Span, Text

# By a tracked change's label: True shows it as accepted, False as rejected, and None shows both its sides.
Verdicts = Callable[[str], bool | None]


class Stamp(NamedTuple):
    author: str
    time: str
    label: str


class FileComment(NamedTuple):
    id: str
    author: str
    time: str
    text: str
    parent_id: str | None
    is_resolved: bool


class WordFile(Protocol):
    """It changes, and is for one thread. Changes through a view must come last first, so that its offsets hold."""

    @property
    def is_changed(self) -> bool: ...

    @property
    def keeps_threads(self) -> bool:
        """Whether it says which comments are replies. Older programs do not."""

    def view(self, verdicts: Verdicts, *, numbered: bool = False) -> Text:
        """Clauses get their numbers only if asked. The same view is given until the file changes."""

    def relabel(self, revision: Any, label: str) -> None:
        """`revision` is the source of a revised piece."""

    def delete(self, view: Text, start: int, end: int, stamp: Stamp) -> None: ...

    def insert(self, view: Text, replaced: range, spans: Sequence[tuple[Span, Stamp]]) -> None:
        """At the end of the replaced range, which may be empty, and in its formatting."""

    def restyle(self, view: Text, part: range, *, on: Marks, off: Marks, stamp: Stamp) -> None: ...

    def delete_parts(self, parts: Sequence[Part], stamp: Stamp) -> None: ...

    def insert_parts(
        self,
        parts: Sequence[Part],
        beside: Part,
        *,
        is_after: bool,
        model: Callable[[Line], Line],
        stamp: Callable[[Part], Stamp],
    ) -> None:
        """`model` gives the paragraph of this file whose look a new one takes."""

    def set_result(self, field: Field, text: str, stamp: Stamp) -> None: ...

    def bookmarked(self, view: Text) -> dict[str, Line]: ...

    def resolve(self, verdicts: Verdicts) -> None:
        """Accepts or rejects for good. None leaves a change tracked."""

    def withdraw_own_insertions(self, label: str) -> None:
        """Where a deletion with this label is of its own author's tracked insertion, both go, as they do in Word."""

    def comments(self) -> list[FileComment]: ...

    def add_comment(self, view: Text, part: range, comment: FileComment) -> str:
        """Gives its id. A reply takes the place of its parent."""

    def remove_comments(self, ids: Sequence[str]) -> None: ...

    def set_resolved(self, states: Mapping[str, bool]) -> None: ...

    def outside_text(self) -> dict[str, str]:
        """The words that no view shows, by where they are: headers, footers and text boxes."""

    def particulars(self, view: Text) -> list[Particular]: ...

    def has_tracked_style(self, line: Line) -> bool:
        """Whether a change of its style or its numbering is tracked."""

    def unshown(self) -> list[str]:
        """The kinds of thing that it has and no view shows, in words."""

    def save(self) -> tuple[bytes, list[str]]:
        """With the labels of its tracked changes. If nothing changed, the very bytes that were opened."""


class OpenWordFile(Protocol):
    def __call__(self, data: bytes, labels: Sequence[str] = (), /) -> WordFile:
        """Raises Malformed for a file that cannot be read."""
