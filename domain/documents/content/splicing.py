"""Replaces a stretch of text, across blocks if need be."""

from bisect import bisect_left, insort
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from attestary.domain.documents.content.flow import (
    BOX,
    LINE,
    OPENERS,
    PLAIN_TEXT,
    Flow,
    FlowBuilder,
    Form,
    without_signs,
)
from attestary.domain.documents.content.moves import Replaced
from attestary.domain.documents.content.schema import CELLS, CONTAINERS, LIST_ITEMS, LISTS
from attestary.domain.documents.yjs.updates import NO_ID
from attestary.domain.errors import Conflict


class Splice(NamedTuple):
    start: int
    end: int
    text: str


def spliced_all(flow: Flow, splices: Sequence[Splice]) -> tuple[Flow, list[Replaced], set[int]]:
    """Also tells which splices were left out: one that overlaps an earlier one, or that cannot be made."""
    if splices and LINE not in flow.chars:
        flow = spliced(flow, 0, 0, "")
    result, first = _FromTheBack(flow), flow.chars.find(LINE) + 1
    replaced, left_out = [], set(range(len(splices)))
    for start, end, number in reversed(_without_overlaps(splices)):
        text, placeholder = splices[number].text, NO_ID - 1 - number
        with suppress(Conflict):
            result.splice(max(start, first), max(end, first), text, placeholder)
            left_out.remove(number)
            if end > start:
                left = flow.ids[start - 1]
                replaced.append(
                    Replaced(
                        first=flow.ids[start], last=flow.ids[end - 1], left=left, end=placeholder if text else left
                    )
                )
    return result.build(), replaced, left_out


def _without_overlaps(splices: Sequence[Splice]) -> list[tuple[int, int, int]]:
    """The start, end and number of each, in the order of the text."""
    chosen: list[tuple[int, int, int]] = []
    for number, (start, end, _) in enumerate(splices):
        earlier = bisect_left(chosen, (end,))
        if not (earlier and chosen[earlier - 1][1] > start):
            insort(chosen, (start, end, number))
    return chosen


class _FromTheBack:
    """Takes splices last first, so that the places before stay true. Each is made on only the tokens around it."""

    def __init__(self, flow: Flow) -> None:
        self._flow = flow
        self._untouched = len(flow)  # The result is the flow up to here, and then the pieces.
        self._pieces: list[Flow] = []  # Last first.

    def splice(self, start: int, end: int, text: str, last_id: int) -> None:
        flow = self._flow
        self._put(flow[end : self._untouched])
        self._untouched = end
        line, removed = flow.chars.rindex(LINE, 0, start), flow[start:end]
        if any(
            removed.chars[at] == BOX or removed.forms[at].depth != flow.forms[line].depth for at in removed.openers()
        ):
            block = flow.blocks[bisect_left(flow.blocks, start, key=attrgetter("start")) - 1]
            before, after = [flow[block.start : start]], self._rest_of_block()
        else:
            # Lines that are siblings can always be joined, so the blocks around them need no look.
            removed = Flow(without_signs(removed.chars), removed.forms, removed.ids)
            before, after = [flow[line : line + 1], flow[max(line + 1, start - 1) : start]], self._next_token()
        at = sum(map(len, before))
        try:
            nearby = FlowBuilder().extend(*before, removed, *after).build()
            after = [spliced(nearby, at, at + end - start, text, last_id)[at:]]
            self._untouched = start
        finally:
            self._put(FlowBuilder().extend(*after).build())

    def build(self) -> Flow:
        return FlowBuilder().extend(self._flow[: self._untouched], *reversed(self._pieces)).build()

    def _put(self, piece: Flow) -> None:
        if piece:
            self._pieces.append(piece)

    def _next_token(self) -> list[Flow]:
        """Takes it off the pieces, as does the next."""
        return [self._take(1)] if self._pieces else []

    def _rest_of_block(self) -> list[Flow]:
        """Up to the next top-level block."""
        taken = []
        while self._pieces:
            piece = self._pieces[-1]
            size = next((index for index in piece.openers() if not piece.forms[index].depth), len(piece))
            taken.append(self._take(size))
            if size < len(piece):
                break
        return taken

    def _take(self, size: int) -> Flow:
        piece = self._pieces.pop()
        self._put(piece[size:])
        return piece[:size]


def spliced(flow: Flow, start: int, end: int, text: str, last_id: int = NO_ID) -> Flow:
    """A newline in the text begins a new block."""
    tokens, text = FlowBuilder(), without_signs(text.replace("\r\n", "\n"))
    if LINE not in flow.chars:
        tokens.extend(flow).add(LINE, Form("paragraph"))
        flow, tokens = tokens.build(), FlowBuilder()
    start, end = (max(index, flow.chars.index(LINE) + 1) for index in (start, end))
    line = flow.forms[flow.chars.rindex(LINE, 0, start)]
    neighbours = flow.forms[start : min(start + 1, end)] + flow.forms[start - 1 : start + 1]
    marks = next((form for form in neighbours if form.type == "text"), PLAIN_TEXT)
    tokens.extend(flow[:start])
    for number, part in enumerate([text] if line.type == "codeBlock" else text.split("\n")):
        if number:
            tokens.add(
                LINE, Form(line.type, {name: one for name, one in line.attrs.items() if name != "number"}, line.depth)
            )
        tokens.add(part, marks)
    rest = flow.line_end(end)
    tokens.extend(flow[end:rest], *(flow[at : at + 1] for at in _surviving_boxes(flow, start, end)), flow[rest:])
    result = tokens.build()
    if any(char in flow.chars[start:end] for char in OPENERS) and not is_well_formed(result):
        raise _crossing()
    if text:
        result.ids[start + len(text) - 1] = last_id
    return result


def is_well_formed(flow: Flow) -> bool:
    openers = list(flow.openers())
    if flow.chars and (openers[:1] != [0] or flow.forms[0].depth):
        return False
    path: list[str] = []
    for index, following in pairwise([*openers, len(flow)]):
        form, is_box = flow.forms[index], flow.chars[index] == BOX
        child = flow.forms[following] if following < len(flow) else Form("")
        path[form.depth :] = [form.type]
        parent = path[-2] if form.depth else ""
        if (
            child.depth > form.depth + is_box
            or (is_box and following > index + 1)
            or (form.type in CONTAINERS - {"tableRow"} and child.depth <= form.depth)
            or (form.type in LIST_ITEMS and flow.chars[following] != LINE)
            or (parent in LISTS) != (form.type in LIST_ITEMS)
            or (parent == "table") != (form.type == "tableRow")
            or (parent == "tableRow") != (form.type in CELLS)
        ):
            return False
    return True


def _surviving_boxes(flow: Flow, start: int, end: int) -> list[int]:
    """Pictures and rules are not part of the text, so they stay. So does a container that still holds something."""
    rest = flow.line_end(end)
    next_depth = flow.forms[rest].depth if rest < len(flow) else 0
    boxes = [index for index in range(start, end) if flow.chars[index] == BOX]
    if any(flow.forms[index].type in CELLS for index in boxes) and (_in_table(flow, start) or _in_table(flow, end)):
        raise _crossing()
    kept: list[int] = []
    for index in reversed(boxes):
        form = flow.forms[index]
        if form.type not in CONTAINERS or (next_depth > form.depth and _holds(flow, index, kept[-1] if kept else rest)):
            kept.append(index)
            next_depth = form.depth
    return kept[::-1]


def _holds(flow: Flow, box: int, index: int) -> bool:
    depth = flow.forms[box].depth
    return all(flow.forms[at].depth > depth for at in range(box + 1, index + 1) if flow.chars[at] in OPENERS)


def _in_table(flow: Flow, index: int) -> bool:
    blocks = flow.blocks
    while block := next((one for one in blocks if one.start < index <= one.end), None):
        if flow.forms[block.start].type == "table":
            return True
        blocks = block.children
    return False


def _crossing() -> Conflict:
    return Conflict("crosses_structure", "The text runs across table cells or list levels that cannot be joined.")
