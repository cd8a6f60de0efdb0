"""Puts lists and tables in order, where HTML allows what a document does not."""

from attestary.domain.documents.content.html.nodes import CHECK_BOXES, Box, Line, Node, Run
from attestary.domain.documents.content.schema import LIST_ITEMS, LISTS


def put_in_order(box: Box) -> None:
    """Its children must be in order already."""
    if box.type in LISTS:
        _gather_items(box)
    elif box.type != "table":
        box.children = [placed for child in box.children for placed in _placed(child)]


def _placed(node: Node) -> list[Node]:
    """What stands for a node outside any list."""
    if isinstance(node, Line):
        return [node]
    if node.type in LIST_ITEMS:
        _gather_items(own_list := Box("bulletList", children=[node]))
        return [own_list]
    if node.type == "table":  # Its caption goes before it.
        others = [placed for child in node.children if child.type != "tableRow" for placed in _placed(child)]
        node.children = [child for child in node.children if child.type == "tableRow"]
        return [*others, node] if node.children else others
    return [] if node.type in LISTS and not node.children else [node]


def _gather_items(box: Box) -> None:
    items: list[Box] = []
    for child in box.children:
        if isinstance(child, Box) and child.type in LIST_ITEMS:
            items.append(child)
        elif items:
            items[-1].children += _placed(child)  # Editors often put a sublist beside its item, and not in it.
        elif placed := _placed(child):
            items.append(Box("listItem", children=placed))
    if box.type == "bulletList" and all("checked" in item.attrs for item in items):
        box.type = "taskList"
    for item in items:
        item.type = LISTS[box.type]
        if box.type == "taskList":
            item.attrs.setdefault("checked", False)
        elif "checked" in item.attrs:
            _write_check_box(item)
    box.children = [*items]


def _write_check_box(item: Box) -> None:
    """For a task among plain or numbered items, as only a list of nothing but tasks has boxes of its own."""
    check_box = Run(f"{CHECK_BOXES[item.attrs.pop('checked')]} ", {})
    match item.children:
        case [Line(type="paragraph" | "heading") as first, *_]:
            first.inlines.insert(0, check_box)
        case _:
            item.children.insert(0, Line("paragraph", {}, [check_box]))
