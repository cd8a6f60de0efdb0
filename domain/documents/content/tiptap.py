"""A flow as Tiptap's JSON."""

from typing import Any

from attestary.domain.documents.content.flow import LINE, Block, Flow, Form

Json = dict[str, Any]


def tiptap_of(flow: Flow) -> Json:
    return {"type": "doc", "content": [_block(flow, block) for block in flow.blocks]}


def _block(flow: Flow, block: Block) -> Json:
    if flow.chars[block.start] != LINE:
        return _node(flow.forms[block.start], [_block(flow, child) for child in block.children])
    content = []
    for start, end, form in flow.runs(block.start + 1, block.end):
        if form.type == "text":
            marks = [_node(Form(name, attrs), []) for name, attrs in form.attrs.items()]
            content.append({"type": "text", "text": flow.chars[start:end]} | ({"marks": marks} if marks else {}))
        else:
            content += [_node(form, [])] * (end - start)
    return _node(flow.forms[block.start], content)


def _node(form: Form, content: list[Json]) -> Json:
    return {key: value for key, value in (("type", form.type), ("attrs", form.attrs), ("content", content)) if value}
