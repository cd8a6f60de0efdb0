"""A trail's changes a page at a time, and who made them."""

from collections.abc import Iterable, Iterator

from msgspec import Struct
from msgspec.structs import replace

from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader, TrailEnd
from attestary.domain.times import time_at
from attestary.projections.history.changes import Change, all_changes, change_holding
from attestary.projections.history.filters import Filter, ends_within
from attestary.projections.history.names import Names
from attestary.projections.history.telling import EVENTS_IN_A_BATCH, ReadableChange, Told, tell, told_in_batches
from attestary.projections.history.wording.words import Diff, Value
from attestary.projections.trails.trails import is_readable, require_readable
from attestary.projections.trails.visibility import Sight

LONGEST_VALUE = 4000
MOST_DIFFS = 500


class ChangePage(Struct):
    changes: list[ReadableChange]
    next: str | None  # The `before` of the next page.


class Actor(Struct, rename="camel"):
    actor: str
    actor_name: str
    on_behalf_of: str | None
    changes: int


def change_page(
    reader: Reader, caller: Caller, trail: str, wanted: Filter, *, limit: int, within: int, with_documents: bool
) -> ChangePage:
    """Newest first. A search gives what it has found `within` so many events, and goes on from there."""
    stopped_before: list[int] = []

    def candidates() -> Iterator[Change]:
        room, previous = within, 0
        for change in all_changes(reader, _ends(reader, caller, trail, with_documents), wanted.span, newest=True):
            if room <= 0 and change.order != previous:
                stopped_before.append(previous)
                return
            room, previous = room - len(change.entries), change.order
            if wanted.may_match(change):
                yield change

    page: list[Told] = []
    for batch in told_in_batches(reader, caller, trail, candidates(), size=limit + 1):
        for told in filter(wanted.matches, batch):
            # Changes of one moment, in two trails, stay on one page.
            if len(page) >= limit and told.source.order != page[-1].source.order:
                return _page(page, page[-1].source.order)
            page.append(told)
    return _page(page, next(iter(stopped_before), None))


def actors_of_trail(reader: Reader, caller: Caller, trail: str, *, with_documents: bool) -> list[Actor]:
    """The busiest comes first."""
    counts = reader.changes_by_actor([end.trail for end in _ends(reader, caller, trail, with_documents)])
    names = Names(reader, Sight(reader, caller), trail)
    return [
        Actor(actor=actor, actor_name=names.actor(actor), on_behalf_of=names.principal(actor), changes=count)
        for actor, count in sorted(counts.items(), key=lambda pair: (-pair[1], pair[0]))
    ]


def shortened(change: ReadableChange, *, longest: int, most_diffs: int) -> ReadableChange:
    """It says what it leaves out."""

    def short(value: Value) -> Value:
        if isinstance(value, str) and len(value) > longest:
            return f"{value[:longest]}… [{len(value) - longest:,} more characters]"
        return value

    diffs = [replace(diff, before=short(diff.before), after=short(diff.after)) for diff in change.diffs[:most_diffs]]
    if untold := len(change.diffs[most_diffs:]):
        diffs.append(Diff(thing="this change", field="differences left out", before=None, after=untold))
    return replace(change, diffs=diffs)


def chosen_changes(
    reader: Reader, caller: Caller, trail: str, wanted: Filter, ends: list[TrailEnd]
) -> Iterator[list[ReadableChange]]:
    """For a report: oldest first, and whole."""
    candidates = filter(wanted.may_match, all_changes(reader, ends, wanted.span, newest=False))
    for batch in told_in_batches(reader, caller, trail, candidates, size=EVENTS_IN_A_BATCH, shares=True):
        if page := [told.change for told in batch if wanted.matches(told)]:
            yield page


def changes_by_id(reader: Reader, caller: Caller, ids: Iterable[str]) -> list[ReadableChange]:
    """In the order asked for. A keystroke is told with its run, once. What the caller may not read is left out."""
    found: dict[str, Change] = {}
    for change_id in ids:
        if not any(change_id in change.ids for change in found.values()):
            entries = sorted(
                reader.entries_of(change_id), key=lambda entry: not entry.event or entry.event.KEPT is not None
            )
            if header := next((one for one, _ in entries if is_readable(reader, caller, one.trail)), None):
                found[change_id] = change_holding(reader, header)
    sight = Sight(reader, caller)
    told: dict[str, ReadableChange] = {}
    for trail in {change.header.trail for change in found.values()}:
        own = [change for change in found.values() if change.header.trail == trail]
        told |= {one.source.id: one.change for one in tell(own, Names(reader, sight, trail))}
    return [shortened(told[one.id], longest=LONGEST_VALUE, most_diffs=MOST_DIFFS) for one in found.values()]


def _page(page: list[Told], last: int | None) -> ChangePage:
    changes = [shortened(told.change, longest=LONGEST_VALUE, most_diffs=MOST_DIFFS) for told in page]
    return ChangePage(changes, None if last is None else time_at(last))


def _ends(reader: Reader, caller: Caller, trail: str, with_documents: bool) -> list[TrailEnd]:
    require_readable(reader, caller, trail)
    return ends_within(reader, trail) if with_documents else reader.trail_ends([trail])
