"""Findings as Word comments."""

from collections import Counter
from collections.abc import Iterator, Sequence

from lxml import etree

from attestary.domain.linking.edits import Comment
from attestary.infra.docx.markup import Dialect, Element, set_text
from attestary.infra.docx.package import Package

AUTHOR = "Attestary"
_CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml.comments+xml"


class Comments:
    def __init__(self, package: Package, main: str, w: Dialect, ids: Iterator[str]) -> None:
        self._package = package
        self._main = main
        self._w = w
        self._ids = ids
        self._part = package.related(main, "comments")

    def not_yet_made(self, wanted: Sequence[Comment]) -> Iterator[Comment]:
        """Those that an earlier run has not left in the file."""
        w = self._w
        existing = self._package.root(self._part).iterchildren(w.comment) if self._part and wanted else ()
        made = Counter("".join(t.text or "" for t in old.iter(w.t)) for old in existing if old.get(w.author) == AUTHOR)
        for comment in wanted:
            made[comment.text] -= 1
            if made[comment.text] < 0:
                yield comment

    def add(self, text: str, first: Element, last: Element) -> None:
        w, comment_id = self._w, next(self._ids)
        if self._part is None:
            root = etree.Element(w.comments, nsmap={"w": w.namespace})
            self._part = self._package.add(self._main, f"{w.relationships}/comments", _CONTENT_TYPE, root)
        attributes = {w.id: comment_id, w.author: AUTHOR, w.initials: AUTHOR[0]}
        paragraph = etree.SubElement(etree.SubElement(self._package.change(self._part), w.comment, attributes), w.p)
        etree.SubElement(etree.SubElement(paragraph, w.r), w.annotationRef)
        set_text(etree.SubElement(etree.SubElement(paragraph, w.r), w.t), text)

        # Word allows no comment inside a text box, so it goes on the run that holds the box.
        if hosts := list(first.iterancestors(w.r)):
            first = last = hosts[-1]
        reference = last.makeelement(w.r)
        etree.SubElement(reference, w.commentReference, {w.id: comment_id})
        first.addprevious(first.makeelement(w.commentRangeStart, {w.id: comment_id}))
        last.addnext(reference)
        last.addnext(last.makeelement(w.commentRangeEnd, {w.id: comment_id}))
