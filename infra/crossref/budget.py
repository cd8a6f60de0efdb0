"""Keeps all processes, together, within the limits that Crossref announces in its replies."""

import re
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import msgspec

from attestary.commands.ports.scratch import Scratch
from attestary.infra.leases import ScratchLeases

_LIMITS_KEPT = 3600.0
_POLL = 0.05
_MARGIN = 1.1  # Requests sent evenly do not arrive evenly.
_MOST_SLOTS = 8


class BudgetExhausted(Exception):
    """No turn came before the deadline."""


class _Limits(msgspec.Struct, frozen=True):
    """Until a reply says otherwise: one request at a time, five a second."""

    spacing: float = 0.2
    slots: int = 1


class Budget:
    def __init__(self, scratch: Scratch, prefix: str) -> None:
        self._scratch = scratch
        self._leases = ScratchLeases(scratch)
        self._prefix = prefix

    @contextmanager
    def turn(self, route: str, deadline: float, lease: float) -> Iterator[None]:
        """Wait for the right to send one request. If this process dies, its slot frees itself after `lease`."""
        with self._slot(route, deadline, lease):
            while (wait := self._wait(self._limits(route).spacing)) is not None:
                _sleep(wait, deadline)
            yield

    def learn(self, route: str, headers: Mapping[str, str]) -> None:
        """Limits are kept by route, as Crossref allows fewer searches than look-ups."""
        requests = _whole_number(headers.get("x-rate-limit-limit", ""))
        seconds = _whole_number(headers.get("x-rate-limit-interval", "").removesuffix("s"))
        if requests and seconds:
            slots = min(_whole_number(headers.get("x-concurrency-limit", "")) or 1, _MOST_SLOTS)
            limits = _Limits(seconds / requests, slots)
            if limits.spacing > self._limits(route).spacing:
                self.pause(limits.spacing * _MARGIN)  # The next turn was timed by the old, faster pace.
            self._scratch.put(f"{self._prefix}:limits:{route}", msgspec.json.encode(limits), _LIMITS_KEPT)

    def pause(self, seconds: float) -> None:
        """Hold back every process, as a 429 concerns them all."""
        if seconds > self._paused_for():
            self._scratch.put(f"{self._prefix}:pause", str(time.time() + seconds).encode(), seconds)

    def _paused_for(self) -> float:
        return float(self._scratch.get(f"{self._prefix}:pause") or 0) - time.time()

    def _limits(self, route: str) -> _Limits:
        stored = self._scratch.get(f"{self._prefix}:limits:{route}")
        return msgspec.json.decode(stored, type=_Limits) if stored else _Limits()

    @contextmanager
    def _slot(self, route: str, deadline: float, lease: float) -> Iterator[None]:
        while True:
            for number in range(self._limits(route).slots):
                with self._leases.hold(f"{self._prefix}:slot:{number}", lease) as is_ours:
                    if is_ours:
                        yield
                        return
            _sleep(_POLL, deadline)

    def _wait(self, spacing: float) -> float | None:
        """How long to wait before asking again, or None if the turn is ours."""
        if (pause := self._paused_for()) > 0:
            return pause
        tally = self._scratch.count(f"{self._prefix}:pace", spacing * _MARGIN)
        return None if tally.hits == 1 else tally.resets_at - time.time()


def _whole_number(text: str) -> int:
    return int(text) if re.fullmatch("[0-9]{1,9}", text) else 0


def _sleep(seconds: float, deadline: float) -> None:
    if time.monotonic() + seconds > deadline:
        raise BudgetExhausted
    time.sleep(max(seconds, 0.001))
