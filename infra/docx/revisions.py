"""Tracked changes and comments, which a reader of the finished file must not see."""

from collections.abc import Iterator
from typing import NamedTuple

from attestary.infra.docx.archive import Archive
from attestary.infra.docx.manuscript import find_main_part
from attestary.infra.docx.markup import Dialect, Element
from attestary.infra.docx.package import Package

_CHANGED = ("rPr", "pPr", "sectPr", "tblPr", "tblPrEx", "trPr", "tcPr", "tblGrid", "numbering")
_RANGES = ("moveFrom", "moveTo", "customXmlIns", "customXmlDel", "customXmlMoveFrom", "customXmlMoveTo")
_COMMENT_PARTS = ("comments", "commentsExtended", "commentsIds", "commentsExtensible", "people")


class Accepted(NamedTuple):
    docx: bytes
    had_changes: bool
    had_comments: bool


def accept_all(data: bytes) -> Accepted:
    """As Word's Accept All Changes, then Delete All Comments. With neither, it gives the very same bytes."""
    archive = Archive(data)
    package = Package(archive)
    main, w = find_main_part(archive, package)
    had_changes = had_comments = False
    for name in _text_parts(package, main):
        if next(package.root(name).iter(w.ins, w.del_, w.moveFrom, w.moveTo, *_traces(w)), None) is not None:
            _accept(package.change(name), w)
            had_changes = True
        for mark in list(package.root(name).iter(w.commentRangeStart, w.commentRangeEnd, w.commentReference)):
            package.change(name)
            _remove(mark)
            had_comments = True
    if had_changes:
        _drop_unused_notes(package, main, w)
    for kind in _COMMENT_PARTS if had_comments else ():
        if part := package.related(main, kind):
            del package.change(part)[:]
    return Accepted(package.save() if package.is_changed else data, had_changes, had_comments)


def _text_parts(package: Package, main: str) -> Iterator[str]:
    yield main
    for kind in "footnotes", "endnotes", "header", "footer":
        yield from package.all_related(main, kind)


def _traces(w: Dialect) -> list[str]:
    """What only records that something was changed."""
    names = [f"{name}Change" for name in _CHANGED] + ["cellIns", "cellDel", "cellMerge"]
    return [getattr(w, name) for name in names + [f"{name}Range{end}" for name in _RANGES for end in ("Start", "End")]]


def _accept(root: Element, w: Dialect) -> None:
    for row in [row for row in root.iter(w.tr) if row.find(f"{w.trPr}/{w.del_}") is not None]:
        _remove(row)
    for cell in [cell for cell in root.iter(w.tc) if cell.find(f"{w.tcPr}/{w.cellDel}") is not None]:
        _remove(cell)
    for table in [table for table in root.iter(w.tbl) if table.find(f".//{w.tr}") is None]:
        _remove(table)
    marks = (f"{w.pPr}/{w.rPr}/{w.del_}", f"{w.pPr}/{w.rPr}/{w.moveFrom}")
    unended = [one for one in root.iter(w.p) if any(one.find(mark) is not None for mark in marks)]
    for element in list(root.iter(w.del_, w.moveFrom, *_traces(w))):
        _remove(element)
    for insertion in list(root.iter(w.ins, w.moveTo)):
        for child in list(insertion):
            insertion.addprevious(child)
        _remove(insertion)
    for paragraph in unended:
        _join_to_next(paragraph, w)


def _join_to_next(paragraph: Element, w: Dialect) -> None:
    """A paragraph whose mark was deleted runs on into the next, and takes that one's style."""
    content = [child for child in paragraph if child.tag != w.pPr]
    following = next(paragraph.itersiblings(w.p, w.tbl, w.sdt), None)
    if following is not None and following.tag == w.p:
        start = len(following.findall(w.pPr))
        following[start:start] = content
        _remove(paragraph)
    elif following is not None and not content:
        _remove(paragraph)


def _drop_unused_notes(package: Package, main: str, w: Dialect) -> None:
    """LibreOffice pairs notes with their marks by order, so one that lost its mark would displace the rest."""
    for kind, reference in ("footnotes", w.footnoteReference), ("endnotes", w.endnoteReference):
        if name := package.related(main, kind):
            used = {mark.get(w.id) for mark in package.root(main).iter(reference)}
            notes = package.change(name)
            notes[:] = [note for note in notes if note.get(w.id) in used or note.get(w.type, "normal") != "normal"]


def _remove(element: Element) -> None:
    if (parent := element.getparent()) is not None:
        parent.remove(element)
