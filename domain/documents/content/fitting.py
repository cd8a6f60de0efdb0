"""Fits content to the types that an editor has, keeping all the words."""

from collections import Counter
from typing import NamedTuple

from attestary.domain.documents.content.editor_types import Types
from attestary.domain.documents.content.flow import BOX, BREAK, LINE, PLAIN_TEXT, Block, Flow, FlowBuilder, Form
from attestary.domain.documents.content.html.nodes import CHECK_BOXES
from attestary.domain.documents.content.schema import CELLS, LIST_ITEMS, LISTS

_TABLE = {"table", "tableRow", *CELLS}
# Each of these is of use only with all the rest of its family.
_FAMILIES = dict.fromkeys(_TABLE, _TABLE) | {name: {name, item} for name, item in LISTS.items()}


class Fitted(NamedTuple):
    flow: Flow
    lacked: list[str]
    warnings: list[str]


def fitted_to(types: Types | None, flow: Flow) -> Fitted:
    if types is None:
        return Fitted(flow=flow, lacked=[], warnings=[])
    fitter = _Fitter(types, flow)
    fitter.add_blocks(flow.blocks, depth=0)
    warnings = [
        f"The editor has no `{name}`, so {outcome} in {count} place{'s' * (count != 1)}."
        for (name, outcome), count in fitter.losses.items()
    ]
    return Fitted(flow=fitter.tokens.build(), lacked=sorted({name for name, _ in fitter.losses}), warnings=warnings)


class _Fitter:
    def __init__(self, types: Types, flow: Flow) -> None:
        self._types, self._flow = types, flow
        self.tokens = FlowBuilder()
        self.losses = Counter[tuple[str, str]]()
        self._check_box = ""  # It is written at the start of the next line.

    def add_blocks(self, blocks: list[Block], depth: int) -> None:
        for block in blocks:
            form = self._flow.forms[block.start]
            if self._flow.chars[block.start] == LINE:
                self._add_line(block, form, depth)
            elif self._has(form.type):
                self._add_box(block, form, depth)
            elif form.type == "taskList" and self._has("bulletList"):
                self._add_tasks_as_bullets(block, depth)
            else:
                self.losses[form.type, "its text became paragraphs" if block.children else "it was left out"] += 1
                self._add_contents(block, depth)

    def _has(self, name: str) -> bool:
        return _FAMILIES.get(name, {name}) <= self._types

    def _add_box(self, block: Block, form: Form, depth: int) -> None:
        self.tokens.add(BOX, Form(form.type, form.attrs, depth))
        size = len(self.tokens)
        self.add_blocks(block.children, depth + 1)
        if block.children and len(self.tokens) == size:  # An editor drops a cell or a quotation that holds nothing.
            self.tokens.add(LINE, Form("paragraph", depth=depth + 1))

    def _add_tasks_as_bullets(self, tasks: Block, depth: int) -> None:
        self.losses["taskList", "it became a bulleted list"] += 1
        self.tokens.add(BOX, Form("bulletList", depth=depth))
        for task in tasks.children:
            self._check_box = CHECK_BOXES[bool(self._flow.forms[task.start].attrs.get("checked"))] + " "
            self._add_box(task, Form("listItem"), depth + 1)

    def _add_contents(self, block: Block, depth: int) -> None:
        for child in block.children:
            if self._flow.forms[child.start].type in {"tableRow", *CELLS, *LIST_ITEMS}:
                self._add_contents(child, depth)
            else:
                self.add_blocks([child], depth)

    def _add_line(self, block: Block, form: Form, depth: int) -> None:
        if not self._has(form.type):
            self.losses[form.type, "it became a paragraph"] += 1
            form = Form("paragraph")
        self.tokens.add(LINE, Form(form.type, form.attrs, depth))
        self.tokens.add(self._check_box, PLAIN_TEXT)
        self._check_box = ""
        for start, end, run in self._flow.runs(block.start + 1, block.end):
            chars = self._flow.chars[start:end]
            if run.type == "text":
                self.losses.update((name, "its text is plain") for name in run.attrs if not self._has(name))
                self.tokens.add(chars, Form("text", {name: one for name, one in run.attrs.items() if self._has(name)}))
            elif self._has(run.type):
                self.tokens.add(chars, run)
            else:
                self.losses[run.type, "it was left out"] += len(chars)
                self.tokens.add(" " * chars.count(BREAK), PLAIN_TEXT)
