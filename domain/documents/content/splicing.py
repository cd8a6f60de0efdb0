"""Replaces a stretch of text, across blocks if need be."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from attestary.domain.documents.content.flow import (
    BOX,
    LINE,
    OPENERS,
    PLAIN_TEXT,
    SIGNS_TO_SPACES,
    Flow,
    FlowBuilder,
    Form,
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
    chosen: list[tuple[int, int, int]] = []
    for number, (start, end, _) in enumerate(splices):
        if not any(start < other_end and other_start < end for other_start, other_end, _ in chosen):
            chosen.append((start, end, number))
    replaced, left_out = [], set(range(len(splices)))
    for start, end, number in sorted(chosen, reverse=True):  # From the back, so that the places before stay true.
        text, placeholder = splices[number].text, NO_ID - 1 - number
        with suppress(Conflict):
            flow, before = spliced(flow, start, end, text, placeholder), flow
            left_out.remove(number)
            if end > start:
                left = before.ids[start - 1]
                replaced.append(
                    Replaced(
                        first=before.ids[start], last=before.ids[end - 1], left=left, end=placeholder if text else left
                    )
                )
    return flow, replaced, left_out


def spliced(flow: Flow, start: int, end: int, text: str, last_id: int = NO_ID) -> Flow:
    """A newline in the text begins a new block."""
    tokens, text = FlowBuilder(), text.replace("\r\n", "\n").translate(SIGNS_TO_SPACES)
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
            tokens.add(LINE, line)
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
