"""Edits carried out on a fresh copy of the package."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, groupby
from typing import NamedTuple

from attestary.domain.linking.edits import Edits, Jump, Look, Replacement
from attestary.domain.linking.paragraphs import Place
from attestary.infra.docx.bookmarks import Bookmarks
from attestary.infra.docx.comments import Comments
from attestary.infra.docx.cutting import CutParagraph
from attestary.infra.docx.formatting import apply_look, new_run
from attestary.infra.docx.hyperlinks import Hyperlinks
from attestary.infra.docx.markup import Dialect, Element
from attestary.infra.docx.package import Package
from attestary.infra.docx.retyping import Retyping
from attestary.infra.docx.runs import Runs


class Origin(NamedTuple):
    """Where a paragraph was read."""

    part: str
    position: int  # Among all the w:p of the part.


class Writer:
    def __init__(self, package: Package, stories: Sequence[str], origins: Sequence[Origin], w: Dialect) -> None:
        self._package = package
        self._origins = origins
        self._w = w
        roots = [package.root(story) for story in stories]
        comments_part = package.related(stories[0], "comments")
        self._ids = ids = _unused_ids([*roots, *([package.root(comments_part)] if comments_part else [])], w)
        self._elements = {story: list(root.iter(w.p)) for story, root in zip(stories, roots, strict=True)}
        self._bookmarks = Bookmarks(roots, w, ids)
        self._comments = Comments(package, stories[0], w, ids)
        self._hyperlinks = Hyperlinks(w, ids)
        self._retyping = Retyping(w, ids)

    def apply(self, edits: Edits) -> None:
        comments = list(self._comments.not_yet_made(edits.comments))
        copies = self._copies_of_moved(edits)
        retyped = [edit for edit in edits.retyped if self._element(edit.place.paragraph) not in copies]
        places = [edit.place for edit in (*edits.links, *edits.replacements, *comments, *retyped)]
        cut = self._cut([*places, *edits.bookmarks.values()])
        names = {
            target_id: self._bookmarks.place(target_id, cut[place.paragraph], place.start)
            for target_id, place in edits.bookmarks.items()
        }
        for comment in comments:
            paragraph, start, end = comment.place
            self._comments.add(comment.text, cut[paragraph].starting_at(start), cut[paragraph].ending_at(end))
        for replacement in edits.replacements:
            self._replace(replacement, cut[replacement.place.paragraph])
        # From the end, so that splitting a long tracked insertion moves each run only once.
        for link in sorted(edits.links, key=lambda link: link.place, reverse=True):
            paragraph, start, end = link.place
            destination = (
                {self._w.anchor: names[link.target_id]} if isinstance(link, Jump) else self._web(paragraph, link.url)
            )
            self._link(cut[paragraph].between(start, end), destination, link.look)
        for edit in retyped:
            self._retyping.retype(cut[edit.place.paragraph].between(*edit.place[1:]), edit.text)
        for reordering in edits.reorderings:
            self._package.change(self._origins[reordering.order[0]].part)
            self._retyping.reorder(list(map(self._element, reordering.order)), copies)

    def _element(self, paragraph: int) -> Element:
        part, position = self._origins[paragraph]
        return self._elements[part][position]

    def _copies_of_moved(self, edits: Edits) -> dict[Element, Element]:
        """A copy is inserted whole, so its new number needs no tracking of its own."""
        moved = (self._element(paragraph) for reordering in edits.reorderings for paragraph in reordering.moved)
        copies = {element: self._retyping.copy_of(element) for element in moved}
        for edit in edits.retyped:
            paragraph, start, end = edit.place
            if (copied := copies.get(self._element(paragraph))) is not None:
                old = CutParagraph(copied, (start, end), Runs(self._w), self._w, self._ids).between(start, end)
                first, *others = (text for run in old for text in run.iter(self._w.t))
                for text in (first, *others):
                    text.text = edit.text if text is first else ""
        return copies

    def _cut(self, places: Sequence[Place]) -> dict[int, CutParagraph]:
        offsets: dict[int, list[int]] = defaultdict(list)
        for paragraph, start, end in places:
            offsets[paragraph] += (start, end)
        runs, cut = Runs(self._w), {}
        for paragraph, cuts in offsets.items():
            self._package.change(self._origins[paragraph].part)
            cut[paragraph] = CutParagraph(self._element(paragraph), cuts, runs, self._w, self._ids)
        return cut

    def _replace(self, replacement: Replacement, paragraph: CutParagraph) -> None:
        index, start, end = replacement.place
        old = paragraph.between(start, end)
        model = old[0] if old else paragraph.ending_at(end)
        last = self._past_links(paragraph.ending_at(end))
        new = [(new_run(piece.content, model, self._w), piece) for piece in replacement.pieces]
        for run, _ in reversed(new):
            last.addnext(run)
        for (url, look), group in groupby(new, lambda pair: (pair[1].url, pair[1].look)):
            if url:
                self._link([run for run, _ in group], self._web(index, url), look)
        for run in old:
            if (parent := run.getparent()) is not None:
                parent.remove(run)

    def _past_links(self, run: Element) -> Element:
        """New text must not become part of a link that the old text ends in."""
        w = self._w
        last = next(run.iterancestors(w.hyperlink, w.fldSimple), run)
        following = next(last.itersiblings(w.r), None)
        is_field_end = following is not None and any(mark.get(w.fldCharType) == "end" for mark in following)
        return following if following is not None and is_field_end else last

    def _web(self, paragraph: int, url: str) -> dict[str, str]:
        namespace, part = self._w.relationships, self._origins[paragraph].part
        return {f"{{{namespace}}}id": self._package.relate(part, f"{namespace}/hyperlink", url, external=True)}

    def _link(self, runs: Sequence[Element], destination: dict[str, str], look: Look) -> None:
        for run in runs:
            if run.tag == self._w.r:
                apply_look(run, look, self._w)
        self._hyperlinks.wrap(runs, {**destination, self._w.history: "1"})


def _unused_ids(roots: Iterable[Element], w: Dialect) -> Iterator[str]:
    """Bookmarks, comments and tracked changes draw their ids from one pool."""
    taken = {
        value for root in roots for value in root.xpath("//@w:id", namespaces={"w": w.namespace}, smart_strings=False)
    }
    return (name for name in map(str, count(1)) if name not in taken)
