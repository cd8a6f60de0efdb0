"""What the things in a case share: each is added, edited a field at a time and removed, all of it undoably."""

import re
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any, ClassVar, NamedTuple, Self, TypeVar, get_type_hints

import msgspec
from msgspec import UNSET, Struct

from attestary.domain.errors import Conflict, Malformed, NotFound
from attestary.domain.ids import new_id
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event
from attestary.domain.log.footprint import Footprint, Path
from attestary.domain.log.undo import Reversible

_UUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.IGNORECASE)
# What a sign-off vouches for, beside the text. No undo may change it from under one, or revive one after it.
SIGNED_FOR: Path = ("signed for",)
_COMPOUND = list, tuple, dict
_field_types = cache(get_type_hints)


def is_uuid(text: str) -> bool:
    return _UUID.fullmatch(text) is not None


def chosen_id(given: str | None) -> str:
    if given and not is_uuid(given):
        raise Malformed("invalid_id", "An id must be a UUID.")
    return given or new_id()


class Thing(Struct, frozen=True, kw_only=True):
    NOUN: ClassVar[str]  # Its name in sentences, error codes and footprints.

    id: str
    position: int = 0  # It orders things of a kind. None is given twice, so a thing that comes back finds its place.

    @property
    def label(self) -> str:
        return self.id

    @classmethod
    def references(cls, field: str, value: Any) -> Iterable[Path]:
        """The things that this value of a field, in its stored form, points at."""
        return ()

    def changed(self, field: str, stored: Any) -> Self:
        if isinstance(stored, _COMPOUND):
            stored = msgspec.convert(stored, _field_types(type(self))[field], str_keys=True)
        return msgspec.structs.replace(self, **{field: stored})


T = TypeVar("T", bound=Thing)
ThingsByKind = Mapping[type[Thing], dict[str, Any]]  # Each kind's things, by id.


class CaseEvent(Event):
    WEIGHT: ClassVar[int] = 1  # The activity feed tells a change by its weightiest events.


class ThingEvent(CaseEvent, Reversible):
    OF: ClassVar[type[Thing]]

    @property
    def thing_id(self) -> str:
        raise NotImplementedError


class _Whole(ThingEvent):
    WEIGHT = 3
    item: Thing

    @property
    def thing_id(self) -> str:
        return self.item.id

    def footprint(self) -> Footprint:
        stored = msgspec.to_builtins(self.item)
        needs = tuple(path for field, value in stored.items() for path in self.OF.references(field, value))
        return Footprint(((self.OF.NOUN, self.item.id),), needs)


class Added(_Whole):
    def apply(self, holder: "Holder") -> None:
        holder.things(self.OF)[self.item.id] = self.item

    def undo(self, holder: "Holder") -> None:
        holder.remove(holder.get(self.OF, self.item.id))


class Removed(_Whole):
    def apply(self, holder: "Holder") -> None:
        del holder.things(self.OF)[self.item.id]

    def undo(self, holder: "Holder") -> None:
        holder.record(holder.EVENTS[self.OF].added(self.item))


class Edited(ThingEvent):
    TEXT = "{sentence}"
    # By field, or by field and value: "done=True". They may use {label}, {value} and {previous}.
    SENTENCES: ClassVar[Mapping[str, str]] = {}

    id: str
    label: str
    field: str
    value: Any
    previous: Any

    @property
    def thing_id(self) -> str:
        return self.id

    @property
    def sentence(self) -> str:
        if told := self.SENTENCES.get(f"{self.field}={self.value}") or self.SENTENCES.get(self.field):
            return told.format(label=self.label, value=self.value, previous=self.previous)
        return f"Changed the {self.field.replace('_', ' ')} of the {self.OF.NOUN} “{self.label}”"

    def applied_to(self, thing: T) -> T:
        return thing.changed(self.field, self.value)

    def apply(self, holder: "Holder") -> None:
        things = holder.things(self.OF)
        things[self.id] = self.applied_to(things[self.id])

    def undo(self, holder: "Holder") -> None:
        label = holder.get(self.OF, self.id).label
        holder.record(type(self)(self.id, label, self.field, self.previous, self.value))

    def footprint(self) -> Footprint:
        needs = (*self.OF.references(self.field, self.value), *self.OF.references(self.field, self.previous))
        return Footprint(((self.OF.NOUN, self.id, self.field),), needs)


class ThingEvents(NamedTuple):
    """The events of one kind of thing."""

    added: type[Added]
    removed: type[Removed]
    edited: type[Edited] | None = None  # None for a thing that has no field to edit.


class Holder(Aggregate):
    """An aggregate that holds things of a few kinds. It names the events of each kind, and the field that has them."""

    EVENTS: ClassVar[Mapping[type[Thing], ThingEvents]]

    def things_by_kind(self) -> ThingsByKind:
        raise NotImplementedError

    def things(self, kind: type[T]) -> dict[str, T]:
        return self.things_by_kind()[kind]

    def get(self, kind: type[T], thing_id: str) -> T:
        return found(kind, self.things(kind).get(thing_id))

    def add(self, thing: T) -> T:
        if thing.id in self.things(type(thing)):
            raise Conflict("id_taken", f"This case already has a {thing.NOUN} with this id.")
        placed = msgspec.structs.replace(thing, position=self.version + 1)
        self.record(self.EVENTS[type(thing)].added(placed))
        return placed

    def edit(self, thing: Thing, **values: object) -> bool:
        """Records each value that is set and differs. Tells whether any did."""
        version, edited = self.version, self.EVENTS[type(thing)].edited
        assert edited, f"A {thing.NOUN} cannot be edited"
        for field, value in values.items():
            if value is not UNSET and value != (previous := getattr(thing, field)):
                stored = msgspec.to_builtins([value, previous], str_keys=True)
                self.record(edited(thing.id, thing.label, field, *stored))
        return self.version > version

    def remove(self, thing: Thing) -> None:
        self.record(self.EVENTS[type(thing)].removed(self.get(type(thing), thing.id)))


def found(kind: type[T], thing: T | None) -> T:
    if thing is None:
        raise NotFound(f"{kind.NOUN}_not_found", f"This case has no such {kind.NOUN}.")
    return thing


def in_order(things: Iterable[T]) -> list[T]:
    return sorted(things, key=lambda thing: thing.position)
