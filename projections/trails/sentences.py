"""Words an event for people."""

from collections.abc import Callable
from string import Formatter

from attestary.domain.log.event import Event

ERASED = "Erased"

_parse = Formatter().parse


def sentence(event: Event | None, name_of: Callable[[str], str]) -> str:
    """Names are looked up as the sentence is read, so none is copied, and an erased one is gone everywhere."""
    if event is None:
        return ERASED
    return "".join(
        words + (_worded(getattr(event, field), style, name_of) if field else "")
        for words, field, style, _ in _parse(event.TEXT)
    )


def _worded(value: object, style: str | None, name_of: Callable[[str], str]) -> str:
    if not style:
        return str(value)
    if style == "name":
        return name_of(str(value))
    return f"{value} {style}" if value == 1 else f"{value} {style}s"
