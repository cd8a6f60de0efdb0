"""Says what stands in the way of an undo."""

from collections.abc import Iterable

from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader
from attestary.domain.times import in_words
from attestary.projections.history.changes import Change, change_holding
from attestary.projections.history.names import Names
from attestary.projections.history.telling import tell
from attestary.projections.trails.visibility import Sight


def blockers_in_words(reader: Reader, caller: Caller, trail: str, blockers: Iterable[str]) -> dict[str, str]:
    """By change. Many are told at once, so that no document is read twice."""
    sight = Sight(reader, caller)
    changes: list[Change] = []
    place_of: dict[str, int] = {}
    for blocker in blockers:
        if blocker not in place_of:
            headers = [header for header, event in reader.entries_of(blocker) if event and event.KEPT is None]
            headers = headers or [header for header, _ in reader.entries_of(blocker)]
            change = change_holding(reader, next((one for one in headers if one.trail == trail), headers[0]))
            place_of |= dict.fromkeys(change.ids, len(changes))
            changes.append(change)
    sentences = [
        f"{one.actor_name} changed this afterwards, on {in_words(one.time)}: {one.text}."
        for _, one, _ in tell(changes, Names(reader, sight, trail))
    ]
    return {change: f"{sentences[place]} Undo that first (change {change})." for change, place in place_of.items()}
