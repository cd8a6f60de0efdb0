from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from attestary.domain.log.event import Event


@dataclass(frozen=True)
class Follower:
    """A side effect that follows each event of one kind, after commit and at least once. Replay never runs it."""

    name: str
    follows: type[Event]
    handle: Callable[[Any], None]
    delay_seconds: float = 0
