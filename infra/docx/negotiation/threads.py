"""Word's comments. Which is a reply, and which thread is resolved, stands in a second part that names paragraphs."""

from collections.abc import Iterator, Mapping, Sequence
from secrets import randbelow

from lxml import etree

from attestary.commands.ports.word_files import FileComment
from attestary.infra.docx.markup import Element, set_text, xml_safe
from attestary.infra.docx.negotiation.patching import Patcher
from attestary.infra.docx.negotiation.runs import Runs
from attestary.infra.docx.negotiation.stories import Stories
from attestary.infra.docx.negotiation.viewing import View

_W14 = "http://schemas.microsoft.com/office/word/2010/wordml"
_W15 = "http://schemas.microsoft.com/office/word/2012/wordml"
_COMPATIBILITY = "http://schemas.openxmlformats.org/markup-compatibility/2006"
_PARAGRAPH_ID = f"{{{_W14}}}paraId"
_ENTRY, _OWN, _PARENT, _DONE = (f"{{{_W15}}}{name}" for name in ("commentEx", "paraId", "paraIdParent", "done"))
_EXTENDED = "http://schemas.microsoft.com/office/2011/relationships/commentsExtended"
_CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml.{}+xml"


class Threads:
    def __init__(self, stories: Stories, runs: Runs, patcher: Patcher, ids: Iterator[str]) -> None:
        self._stories, self._runs, self._patcher, self._ids = stories, runs, patcher, ids
        self._w, self._package = stories.w, stories.package
        self._parts = {kind: stories.package.related(stories.main, kind) for kind in ("comments", "commentsExtended")}

    @property
    def are_described(self) -> bool:
        return bool(self._elements()) and all(
            self._paragraph_id(one) in self._entries() for one in self._elements().values()
        )

    def all(self) -> list[FileComment]:
        w, elements = self._w, self._elements()
        ids = {self._paragraph_id(element): comment_id for comment_id, element in elements.items()}
        entries, found = self._entries(), []
        for comment_id, element in elements.items():
            entry = entries.get(self._paragraph_id(element), etree.Element(_ENTRY))
            lines = (
                "".join(one.text or ("\n" if one.tag == w.br else "") for one in line.iter(w.t, w.br))
                for line in element.iter(w.p)
            )
            comment = FileComment(
                id=comment_id,
                author=element.get(w.author, ""),
                time=element.get(w.date, ""),
                text="\n".join(lines).strip(),
                parent_id=ids.get(entry.get(_PARENT) or "none"),
                is_resolved=entry.get(_DONE) in ("1", "true"),
            )
            found.append(comment)
        return found

    def add(self, view: View, part: range, comment: FileComment) -> str:
        w, comment_id = self._w, next(self._ids)
        attributes = {w.id: comment_id, w.author: xml_safe(comment.author)} | (
            {w.date: f"{comment.time[:19]}Z"} if comment.time else {}
        )
        element = etree.SubElement(self._changed("comments"), w.comment, attributes)
        for place, line in enumerate(comment.text.split("\n")):
            paragraph = etree.SubElement(element, w.p)
            if not place:
                etree.SubElement(etree.SubElement(paragraph, w.r), w.annotationRef)
            set_text(etree.SubElement(etree.SubElement(paragraph, w.r), w.t), line)
        entry = self._entry_of(element)
        entry.set(_DONE, str(int(comment.is_resolved)))
        if comment.parent_id is not None:
            entry.set(_PARENT, self._entry_of(self._elements()[comment.parent_id]).get(_OWN, ""))
        self._anchor(view, part, comment_id, comment.parent_id)
        return comment_id

    def remove(self, ids: Sequence[str]) -> None:
        w, elements, entries = self._w, self._elements(), self._entries()
        for comment_id in ids:
            if (entry := entries.get(self._paragraph_id(elements[comment_id]))) is not None:
                self._changed("commentsExtended").remove(entry)
            self._changed("comments").remove(elements[comment_id])
        for mark in [mark for mark in self._marks() if mark.get(w.id) in ids]:
            self._stories.touch(next(mark.iterancestors(w.p), mark))
            holder = next(mark.iterancestors())
            holder.remove(mark)
            if holder.tag == w.r and all(child.tag == w.rPr for child in holder):
                next(holder.iterancestors()).remove(holder)

    def set_resolved(self, states: Mapping[str, bool]) -> None:
        elements = self._elements()
        for comment_id, is_resolved in states.items():
            self._entry_of(elements[comment_id]).set(_DONE, str(int(is_resolved)))

    def _anchor(self, view: View, part: range, comment_id: str, parent_id: str | None) -> None:
        w, make = self._w, self._stories.body.makeelement
        start, end, reference = (
            make(tag, {w.id: comment_id}) for tag in (w.commentRangeStart, w.commentRangeEnd, w.commentReference)
        )
        (run := make(w.r)).append(reference)
        parents = {mark.tag: mark for mark in self._marks() if mark.get(w.id) == parent_id} if parent_id else {}
        for offset, new in (part.stop, [end, run]), (part.start, [start]):
            if (beside := parents.get(w.commentRangeStart if new[0] is start else w.commentReference)) is not None:
                after = beside if new[0] is start else next(beside.iterancestors(w.r))
            elif new[0] is start and (not part or parents):
                end.addprevious(start)
                continue
            else:
                line = view.line_at(offset)
                after = self._patcher.place_for(self._runs.cut(view, line, offset), line, offset)
            for element in reversed(new):
                after.addnext(element)
            self._stories.touch(next(after.iterancestors(w.p), after))

    def _marks(self) -> list[Element]:
        w = self._w
        tags = w.commentRangeStart, w.commentRangeEnd, w.commentReference
        return [mark for root in self._stories.roots.values() for mark in root.iter(*tags)]

    def _elements(self) -> dict[str, Element]:
        part = self._parts["comments"]
        return (
            {one.get(self._w.id, ""): one for one in self._package.root(part).iterchildren(self._w.comment)}
            if part
            else {}
        )

    def _entries(self) -> dict[str | None, Element]:
        part = self._parts["commentsExtended"]
        return {one.get(_OWN, ""): one for one in self._package.root(part).iterchildren(_ENTRY)} if part else {}

    def _paragraph_id(self, comment: Element) -> str | None:
        return next((one.get(_PARAGRAPH_ID) for one in reversed(comment.findall(self._w.p))), None)

    def _entry_of(self, comment: Element) -> Element:
        if (paragraph_id := self._paragraph_id(comment)) is None:
            root, paragraph_id = self._changed("comments"), f"{1 + randbelow(0x7FFFFFFE):08X}"
            (comment.findall(self._w.p) or [etree.SubElement(comment, self._w.p)])[-1].set(_PARAGRAPH_ID, paragraph_id)
            ignorable = root.get(f"{{{_COMPATIBILITY}}}Ignorable", "").split()
            if root.nsmap.get("w14") != _W14 or "w14" not in ignorable:
                etree.cleanup_namespaces(
                    root, {"w14": _W14, "mc": _COMPATIBILITY}, [*filter(None, root.nsmap), "w14", "mc"]
                )
                root.set(f"{{{_COMPATIBILITY}}}Ignorable", " ".join(dict.fromkeys([*ignorable, "w14"])))
        entries = self._changed("commentsExtended")
        known = self._entries().get(paragraph_id)
        return etree.SubElement(entries, _ENTRY, {_OWN: paragraph_id}) if known is None else known

    def _changed(self, kind: str) -> Element:
        if (part := self._parts[kind]) is None:
            w = self._w
            if kind == "comments":
                root, relationship = etree.Element(w.comments, nsmap={"w": w.namespace}), f"{w.relationships}/comments"
            else:
                root, relationship = etree.Element(f"{{{_W15}}}commentsEx", nsmap={"w15": _W15}), _EXTENDED
            part = self._parts[kind] = self._package.add(
                self._stories.main, relationship, _CONTENT_TYPE.format(kind), root
            )
        return self._package.change(part)
