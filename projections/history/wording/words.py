from collections.abc import Sequence
from typing import NamedTuple

from msgspec import Struct

Value = str | bool | int | None


class Diff(Struct, rename="camel", frozen=True):
    thing: str
    field: str
    before: Value
    after: Value
    thing_id: str = ""


class Subject(NamedTuple):
    """What an event is about."""

    name: str  # As it stands in a sentence: the task “Book the photographer”.
    id: str = ""

    def diff(self, field: str, before: Value, after: Value) -> Diff:
        return Diff(thing=self.name.removeprefix("the "), field=field, before=before, after=after, thing_id=self.id)


class Words(NamedTuple):
    text: str
    subject: Subject | None = None
    diffs: Sequence[Diff] = ()


def one_change(text: str, subject: Subject, field: str, *, before: Value = None, after: Value = None) -> Words:
    return Words(text, subject, [subject.diff(field, before, after)])
