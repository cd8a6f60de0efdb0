"""Undo works on a whole change, by recording the inverse of each of its events."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from attestary.domain.log.event import Event
from attestary.domain.log.footprint import Footprint, Path
from attestary.domain.log.read_model import Entry

_THING = 2  # The length of a path that names one thing.


class Reversible(Event):
    """An event that can be undone. Its inverse events are reversible too, which is what makes redo work."""

    def undo(self, aggregate: Any) -> None:
        """Record the inverse on today's aggregate, or refuse with Conflict. No later change in effect collides."""
        raise NotImplementedError

    def footprint(self) -> Footprint:
        raise NotImplementedError


@dataclass(slots=True, eq=False)
class Step:
    """What one change did in one trail."""

    change: str
    index: int
    actor: str
    undoes: "Step | None"
    undone_by: "Step | None" = None
    footprints: list[Footprint] = field(default_factory=list)

    def last_word(self) -> "Step | None":
        """This step or its latest redo. None while it is undone."""
        step = self
        while step.undone_by:
            if not step.undone_by.undone_by:
                return None
            step = step.undone_by.undone_by
        return step

    def counts_after(self, index: int) -> bool:
        """A change and its undo cancel out, so a chain of them counts if an odd number come after the index."""
        count, step = 0, self
        while step.undoes and step.undoes.index > index:
            count, step = count + 1, step.undoes
        return self.undone_by is None and count % 2 == 0


_ByThing = defaultdict[Path | None, list[Step]]


class History:
    """The changes of one trail from some index on."""

    def __init__(self, start: int) -> None:
        self.start = self.end = start
        self.steps: dict[str, Step] = {}
        self._touching: _ByThing = defaultdict(list)
        self._needing: _ByThing = defaultdict(list)

    def extend(self, entries: Iterable[Entry]) -> None:
        for header, event in entries:
            self.end = header.index + 1
            if (step := self.steps.get(header.change)) is None:
                step = Step(header.change, header.index, header.actor, self.steps.get(header.undoes))
                self.steps[header.change] = step
            if undone := self.steps.get(header.undoes):  # The undo of a run of typing undoes many.
                undone.undone_by = step
            if event and any(footprint := event.footprint()):
                step.footprints.append(footprint)
                for index, paths in (self._touching, footprint.touches), (self._needing, footprint.needs):
                    for thing in _things(paths):
                        if index[thing][-1:] != [step]:
                            index[thing].append(step)

    def blocker(self, step: Step) -> Step | None:
        """The latest change after this one that is still in effect and collides with it."""
        touched = _things(path for footprint in step.footprints for path in footprint.touches)
        needed = _things(path for footprint in step.footprints for path in footprint.needs)
        # Two that only need a thing never collide, and every keystroke needs its document's text.
        nearby = _near(self._touching, touched | needed) + _near(self._needing, touched)
        later = {other for steps in nearby for other in steps if other.index > step.index and not other.undone_by}
        for other in sorted(later, key=lambda other: -other.index):
            if other.counts_after(step.index) and any(
                own.collides_with(theirs) for own in step.footprints for theirs in other.footprints
            ):
                return other
        return None


def _near(index: _ByThing, things: set[Path | None]) -> list[list[Step]]:
    return list(index.values()) if None in things else [index[thing] for thing in (*things, None)]


def _things(paths: Iterable[Path]) -> set[Path | None]:
    """None stands for a path that covers many things."""
    return {path[:_THING] if len(path) >= _THING else None for path in paths}
