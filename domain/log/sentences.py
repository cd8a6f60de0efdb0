"""Words an event for people."""

from collections.abc import Callable, Sequence
from functools import cache
from operator import attrgetter
from string import Formatter

from attestary.domain.log.event import Event

ERASED = "Erased"


@cache
def _parsed(text: str) -> list[tuple[str, Callable[[Event], object] | None, str | None]]:
    return [(words, attrgetter(field) if field else None, style) for words, field, style, _ in Formatter().parse(text)]


def sentence(event: Event | None, name_of: Callable[[str], str]) -> str:
    return ERASED if event is None else joined(sentence_parts(event), name_of)


def sentence_parts(event: Event) -> tuple[str, ...]:
    """Words and account ids, by turns."""
    parts = [""]
    for words, value_in, style in _parsed(event.TEXT):
        parts[-1] += words
        if value_in:
            value = value_in(event)
            if style == "name":
                parts += str(value), ""
            else:
                parts[-1] += f"{value} {style}{'' if value == 1 else 's'}" if style else str(value)
    return tuple(parts)


def joined(parts: Sequence[str], name_of: Callable[[str], str]) -> str:
    """Names are looked up as the sentence is read, so none is copied, and an erased one is gone everywhere."""
    return "".join(name_of(part) if place % 2 else part for place, part in enumerate(parts))
