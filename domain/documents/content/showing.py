"""A Yjs document as a flow without ids. That is enough to show it, and costs the same however it was typed."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from pycrdt import XmlElement, XmlFragment, XmlText

from attestary.domain.documents.content.flow import PLAIN_TEXT, Flow, Form
from attestary.domain.documents.content.layout import layout_of
from attestary.domain.documents.content.reading import Node, Reading
from attestary.domain.documents.content.schema import FRAGMENT
from attestary.domain.documents.yjs.replica import Replica
from attestary.domain.documents.yjs.updates import NO_ID


def shown(replica: Replica) -> Flow:
    fragment = replica.doc.get(FRAGMENT, type=XmlFragment)
    with suppress(_NotAllXml), replica.doc.transaction():
        return Reading(_SharedTypes(), fragment).flow
    return layout_of(replica.state()).flow


class _NotAllXml(Exception):
    """pycrdt's list of children ends at the first that is not XML, which would hide the text after it."""


class _SharedTypes:
    def children(self, handle: XmlFragment | XmlElement) -> Iterator[Node]:
        children = [child for child in handle.children if isinstance(child, XmlElement | XmlText)]
        if len(children) != len(handle.children):
            raise _NotAllXml
        for child in children:
            if isinstance(child, XmlElement):
                yield Node(NO_ID, child.tag, _whole(dict(child.attributes.__iter__())), child)
            else:
                yield Node(NO_ID, None, {}, child)

    def pieces(self, handle: XmlText) -> Iterator[tuple[int, str | None, Form]]:
        for chars, marks in handle.diff():
            yield NO_ID, chars if isinstance(chars, str) else None, Form("text", _whole(marks)) if marks else PLAIN_TEXT


def _whole(value: Any) -> Any:
    """pycrdt gives every number as a float."""
    if isinstance(value, dict):
        return {key: _whole(inner) for key, inner in value.items()}
    return int(value) if isinstance(value, float) and value.is_integer() else value
