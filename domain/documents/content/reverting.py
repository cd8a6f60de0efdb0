"""Takes one edit back out of today's text, and keeps all that was written since."""

from typing import NamedTuple

from attestary.domain.documents.content.flow import OPENERS, Flow, FlowBuilder
from attestary.domain.documents.content.layout import Layout
from attestary.domain.documents.content.splicing import is_well_formed
from attestary.domain.documents.matching import Match, gaps, joined, shared_ends, shifted


class _Patch(NamedTuple):
    start: int
    end: int
    tokens: Flow


class _Overwritten(Exception):
    pass


def reverted(before: Flow, after: Flow, today: Layout) -> Flow | None:
    """None if a later edit changed what this one wrote, or the place where it deleted."""
    head, tail = shared_ends(before.ids, after.ids)
    old, new = (_with_latest_ids(flow, head, len(flow) - tail, today) for flow in (before, after))
    inner = _shared(old.ids[head : len(old) - tail], new.ids[head : len(new) - tail])
    same = joined([Match(0, 0, head), *shifted(inner, head, head), Match(len(old) - tail, len(new) - tail, tail)])
    try:
        flow = _with_old_forms(old, new, same, today)
        patches = [_patch(old, new, *gap, today) for gap in gaps(same, len(old), len(new))]
    except _Overwritten:
        return None
    tokens, at = FlowBuilder(), 0
    for start, end, restored in patches:
        if start < at:
            return None
        tokens.extend(flow[at:start], restored)
        at = end
    result = tokens.extend(flow[at:]).build()
    return result if is_well_formed(result) or (result.chars, result.forms) == (old.chars, old.forms) else None


def _with_latest_ids(flow: Flow, start: int, end: int, today: Layout) -> Flow:
    return Flow(
        flow.chars, flow.forms, [*flow.ids[:start], *map(today.moves.latest, flow.ids[start:end]), *flow.ids[end:]]
    )


def _shared(old: list[int], new: list[int]) -> list[Match]:
    places = {token: index for index, token in enumerate(old)}
    shared: list[Match] = []
    for index, token in enumerate(new):
        if (place := places.get(token, -1)) > (shared[-1].old if shared else -1):
            shared.append(Match(place, index, 1))
    return shared


def _with_old_forms(old: Flow, new: Flow, same: list[Match], today: Layout) -> Flow:
    forms = list(today.flow.forms)
    for old_at, new_at, size in same:
        if old.forms[old_at : old_at + size] == new.forms[new_at : new_at + size]:
            continue
        for step in range(size):
            was, became = old.forms[old_at + step], new.forms[new_at + step]
            if was != became and (index := today.index_of(new.ids[new_at + step])) is not None:
                if forms[index] not in (was, became):
                    raise _Overwritten
                forms[index] = was
    return Flow(today.flow.chars, forms, today.flow.ids)


def _patch(old: Flow, new: Flow, removed: range, added: range, today: Layout) -> _Patch:
    flow, restored = today.flow, old[removed.start : removed.stop]
    if any(today.index_of(token) is not None for token in restored.ids):
        raise _Overwritten
    ends_its_line = new.line_end(added.stop) == added.stop
    has_blocks = any(sign in restored.chars + new.chars[added.start : added.stop] for sign in OPENERS)
    if not added:
        start = end = _gap(new, added.start, today, has_blocks and ends_its_line)
    elif (first := today.index_of(new.ids[added.start])) is None:
        raise _Overwritten
    else:
        start, end = first, first + len(added)
        if flow.ids[start:end] != new.ids[added.start : added.stop]:
            raise _Overwritten
        if has_blocks and ends_its_line and flow.line_end(end) != end:
            raise _Overwritten  # Somebody went on writing in a block that would go.
    return _Patch(start, end, restored)


def _gap(new: Flow, index: int, today: Layout, is_at_line_end: bool) -> int:
    if index == 0:
        return 0
    if (left := today.index_of(new.ids[index - 1])) is not None:
        return today.flow.line_end(left + 1) if is_at_line_end else left + 1
    if index == len(new):
        if is_at_line_end:
            return len(today.flow)
    elif (right := today.index_of(new.ids[index])) is not None and (is_at_line_end or new.chars[index] not in OPENERS):
        return right
    raise _Overwritten
