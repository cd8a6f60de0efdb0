"""A DOCX file behind the port for negotiating."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, cast

from attestary.commands.ports.word_files import FileComment, Stamp, Verdicts
from attestary.domain.negotiation.particulars import Particular
from attestary.domain.negotiation.text import Field, Line, Marks, Part, Span, Text
from attestary.infra.docx.markup import FALLBACK, Element
from attestary.infra.docx.negotiation.blocks import BlockPatcher
from attestary.infra.docx.negotiation.margins import printed_margins
from attestary.infra.docx.negotiation.particulars import particulars_in
from attestary.infra.docx.negotiation.patching import Patcher
from attestary.infra.docx.negotiation.runs import Runs
from attestary.infra.docx.negotiation.stories import Stories
from attestary.infra.docx.negotiation.threads import Threads
from attestary.infra.docx.negotiation.viewing import View, Viewer
from attestary.infra.docx.tracked_changes import LABEL, Revisions


class DocxWordFile:
    def __init__(self, data: bytes, labels: Sequence[str] = (), /) -> None:
        self._data = data
        self._stories = stories = Stories(data)
        self._w, ids = stories.w, stories.free_ids()
        self._revisions = revisions = Revisions(stories.w, ids)
        self._runs = runs = Runs(stories, revisions)
        self._patcher = Patcher(stories, revisions, runs)
        self._blocks = BlockPatcher(stories, revisions, runs, self._patcher)
        self._threads = Threads(stories, runs, self._patcher, ids)
        for place, revision in enumerate(self._all_revisions()):
            revision.set(LABEL, labels[place] if labels else "")

    @property
    def is_changed(self) -> bool:
        return self._stories.package.is_changed

    @property
    def keeps_threads(self) -> bool:
        return self._threads.are_described

    def view(self, verdicts: Verdicts, *, numbered: bool = False) -> Text:
        views = self._stories.views
        if (verdicts, numbered) not in views:
            views[verdicts, numbered] = Viewer(self._stories, verdicts, numbered=numbered).view()
        return views[verdicts, numbered]

    def relabel(self, revision: Any, label: str) -> None:
        """A row or a note is relabelled with all that is tracked in it."""
        self._stories.views.clear()
        own, *holder = revision if isinstance(revision, tuple) else (revision,)
        for one in own, *(inner for structure in holder for inner in structure.iter(*self._revisions.tags)):
            one.set(LABEL, label)

    def delete(self, view: Text, start: int, end: int, stamp: Stamp) -> None:
        self._patcher.delete(cast(View, view), start, end, stamp)

    def insert(self, view: Text, replaced: range, spans: Sequence[tuple[Span, Stamp]]) -> None:
        self._patcher.insert(cast(View, view), replaced, spans)

    def restyle(self, view: Text, part: range, *, on: Marks, off: Marks, stamp: Stamp) -> None:
        self._patcher.restyle(cast(View, view), part, on=on, off=off, stamp=stamp)

    def delete_parts(self, parts: Sequence[Part], stamp: Stamp) -> None:
        self._blocks.delete(parts, stamp)

    def insert_parts(
        self,
        parts: Sequence[Part],
        beside: Part,
        *,
        is_after: bool,
        model: Callable[[Line], Line],
        stamp: Callable[[Part], Stamp],
    ) -> None:
        self._blocks.insert(parts, beside, is_after=is_after, model=model, stamp=stamp)

    def set_result(self, field: Field, text: str, stamp: Stamp) -> None:
        self._patcher.set_result(field.source, text, stamp)

    def bookmarked(self, view: Text) -> dict[str, Line]:
        w = self._w
        lines = {paragraph: line for line in view.lines for paragraph in line.source}
        found = {}
        for start in self._stories.body.iter(w.bookmarkStart):
            paragraph = next(start.iterancestors(w.p), next(start.itersiblings(w.p), None))
            if paragraph is None or (line := lines.get(paragraph)) is None:
                continue
            # That of a deleted clause would otherwise pass to the clause after it.
            if line.source[-1] is paragraph or next(paragraph.iter(w.t), None) is not None:
                found[start.get(w.name, "").lower()] = line
        return found

    def resolve(self, verdicts: Verdicts) -> None:
        for root in self._stories.roots.values():
            if (changed := self._revisions.resolve(root, verdicts)) is not None:
                self._stories.forget(changed)
                self._stories.touch(root)

    def withdraw_own_insertions(self, label: str) -> None:
        w, withdrawn = self._w, "withdrawn"
        for deletion in (one for one in self._all_revisions() if one.tag == w.del_ and one.get(LABEL) == label):
            holder = next(deletion.iterancestors())
            insertion = holder.find(w.ins) if holder.tag in (w.rPr, w.trPr) else holder
            if insertion is not None and insertion.tag == w.ins and insertion.get(w.author) == deletion.get(w.author):
                deletion.set(LABEL, withdrawn)
        self.resolve(lambda one: one == withdrawn or None)

    def comments(self) -> list[FileComment]:
        return self._threads.all()

    def add_comment(self, view: Text, part: range, comment: FileComment) -> str:
        return self._threads.add(cast(View, view), part, comment)

    def remove_comments(self, ids: Sequence[str]) -> None:
        self._threads.remove(ids)

    def set_resolved(self, states: Mapping[str, bool]) -> None:
        self._threads.set_resolved(states)

    def outside_text(self) -> dict[str, str]:
        """Each is a set of lines, since programs differ in how many parts and copies they keep."""
        w = self._w
        places = {f"{kind}s": printed_margins(self._stories, kind) for kind in ("header", "footer")}
        places["text boxes"] = [
            box for box in self._stories.body.iter(w.txbxContent) if next(box.iterancestors(FALLBACK), None) is None
        ]
        return {
            name: "\n".join(
                sorted(
                    {line for root in roots for paragraph in root.iter(w.p) if (line := self._fixed_words(paragraph))}
                )
            )
            for name, roots in places.items()
        }

    def particulars(self, view: Text) -> list[Particular]:
        return list(particulars_in(self._stories, self._runs, cast(View, view)))

    def has_tracked_style(self, line: Line) -> bool:
        return any(next(paragraph.iter(self._w.pPrChange), None) is not None for paragraph in line.source)

    def unshown(self) -> list[str]:
        w, body = self._w, self._stories.body
        kinds = {
            "pictures and drawings": (w.drawing, w.pict, w.object),
            "equations": (f"{w.math}oMath",),
            "embedded documents": (w.altChunk,),
            "tracked changes of formatting": (
                w.rPrChange,
                w.pPrChange,
                w.tblPrChange,
                w.sectPrChange,
                w.cellIns,
                w.cellDel,
            ),
        }
        present = [name for name, tags in kinds.items() if next(body.iter(*tags), None) is not None]
        return [*(name for name, words in self.outside_text().items() if words), *present]

    def save(self) -> tuple[bytes, list[str]]:
        revisions, package = self._all_revisions(), self._stories.package
        labels = [revision.attrib.pop(LABEL, "") for revision in revisions]
        data = package.save() if package.is_changed else self._data
        for revision, label in zip(revisions, labels, strict=True):
            revision.set(LABEL, label)
        return data, labels

    def _all_revisions(self) -> list[Element]:
        return [revision for root in self._stories.roots.values() for revision in self._revisions.within(root)]

    def _fixed_words(self, paragraph: Element) -> str:
        """Without the results of fields, such as the page's number."""
        w, depth, words = self._w, 0, []
        for node in paragraph.iter(w.t, w.fldChar):
            if node.tag == w.fldChar:
                depth += {"begin": 1, "end": -1}.get(node.get(w.fldCharType, ""), 0)
            elif depth <= 0 and next(node.iterancestors(w.fldSimple, w.p)) is paragraph:
                words.append(node.text or "")
        return " ".join("".join(words).split())
