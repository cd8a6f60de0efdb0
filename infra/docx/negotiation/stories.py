"""The parts of a Word file that hold its text, and what is known of each paragraph until that changes."""

from collections.abc import Iterable, Iterator
from itertools import count

from attestary.domain.negotiation.text import Line, Text
from attestary.infra.docx.archive import Archive, damaged
from attestary.infra.docx.manuscript import find_main_part, related_root, stories_of
from attestary.infra.docx.markup import Element, refuse_entities, whole_number
from attestary.infra.docx.negotiation.pieces import Formats, Piece, PieceReader
from attestary.infra.docx.package import Package
from attestary.infra.docx.styles import Style, Styles


class Stories:
    def __init__(self, data: bytes) -> None:
        self._archive = archive = Archive(data)
        refuse_entities(archive)
        self.package = package = Package(archive)
        self.main, self.w = main, w = find_main_part(archive, package)
        self.roots = {name: package.root(name) for name in stories_of(package, main)}
        if (body := self.roots[main].find(w.body)) is None:
            raise damaged("it has no body")
        self.body = body
        self.numbering = related_root(package, main, "numbering")
        styles = related_root(package, main, "styles")
        self.formats, self._styles = Formats(styles, w), Styles(styles, w)
        self._readers = {
            root: PieceReader(w, self.formats, package.addresses(name)) for name, root in self.roots.items()
        }
        self._notes = {
            (str(note.tag), note.get(w.id)): note
            for root in self.roots.values()
            for note in root.iterchildren(w.footnote, w.endnote)
        }
        self._pictures: dict[str, dict[str, str]] = {}
        self.views: dict[object, Text] = {}
        self.plain_lines: dict[Element, Line] = {}  # Paragraphs that read alike in every view.
        self._pieces: dict[Element, list[Piece]] = {}
        self._paragraph_styles: dict[Element | None, tuple[Style, str | None]] = {}

    def free_ids(self) -> Iterator[str]:
        """For tracked changes and comments. Word wants each to differ from every other annotation's."""
        w = self.w
        roots = [*self.roots.values(), related_root(self.package, self.main, "comments")]
        taken = (
            one for root in roots if root is not None for one in root.xpath("//@w:id", namespaces={"w": w.namespace})
        )
        yield from map(
            str, count(1 + max((number for one in taken if (number := whole_number(one)) < 2**30), default=0))
        )

    def pieces_of(self, paragraph: Element) -> list[Piece]:
        if paragraph not in self._pieces:
            style, style_id = self.style_of(paragraph)
            marks = self.formats.with_style(frozenset(), style_id)
            if style.role in ("heading", "title"):
                marks -= {"bold"}  # The editor shows every heading so.
            self._pieces[paragraph] = self._readers[paragraph.getroottree().getroot()].read(paragraph, marks)
        return self._pieces[paragraph]

    def style_of(self, paragraph: Element | None) -> tuple[Style, str | None]:
        if paragraph not in self._paragraph_styles:
            properties = None if paragraph is None else paragraph.find(self.w.pPr)
            self._paragraph_styles[paragraph] = (
                self._styles.of_paragraph(properties),
                self.w.value(properties, self.w.pStyle),
            )
        return self._paragraph_styles[paragraph]

    def end_of(self, paragraph: Element) -> Element | None:
        """The properties of its paragraph mark."""
        w = self.w
        return next(paragraph[0].iterchildren(w.rPr), None) if len(paragraph) and paragraph[0].tag == w.pPr else None

    def note_of(self, reference: Element) -> Element | None:
        return self._notes.get((str(reference.tag).removesuffix("Reference"), reference.get(self.w.id)))

    def picture(self, user: Element, part_id: str | None) -> bytes | None:
        story = self._name_of(user)
        if story not in self._pictures:
            self._pictures[story] = self.package.related_by_id(story, "image")
        name = self._pictures[story].get(part_id or "")
        return None if name is None else self._archive.read(name)

    def touch(self, element: Element) -> None:
        """Call it after each change of a paragraph, and for any other change of its part."""
        self.forget([element])
        self.package.change(self._name_of(element))

    def forget(self, paragraphs: Iterable[Element]) -> None:
        self.views.clear()
        for paragraph in paragraphs:
            for known in self._pieces, self._paragraph_styles, self.plain_lines:
                known.pop(paragraph, None)

    def _name_of(self, element: Element) -> str:
        root = element.getroottree().getroot()
        return next(name for name, one in self.roots.items() if one is root)
