"""A DOCX file behind the manuscript port."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from attestary.domain.errors import Malformed
from attestary.domain.linking.edits import Edits
from attestary.domain.linking.paragraphs import Paragraph
from attestary.infra.docx.archive import Archive, bomb
from attestary.infra.docx.managers import ManagerData
from attestary.infra.docx.markup import Dialect, Element, dialect_of, refuse_entities
from attestary.infra.docx.notes import note_numbers
from attestary.infra.docx.numbering import Numbering
from attestary.infra.docx.package import Package
from attestary.infra.docx.prose import ProseReader
from attestary.infra.docx.reading import Definitions, StoryReader
from attestary.infra.docx.styles import Styles
from attestary.infra.docx.writing import Origin, Writer

_USUAL_MAIN_PART = "word/document.xml"
_MOST_PARAGRAPHS = 250_000


class DocxManuscript:
    """Keeps no XML: writing parses the few parts that it needs again, which is cheaper than copying a tree."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._archive = Archive(data)
        refuse_entities(self._archive)
        package = Package(self._archive)
        main, self._w = find_main_part(self._archive, package)
        self._text_stories = stories_of(package, main)
        margins = (name for kind in ("header", "footer") for name in package.all_related(main, kind))
        self._stories = list(dict.fromkeys([*self._text_stories, *margins]))
        self.paragraphs: list[Paragraph] = []
        self._origins: list[Origin] = []
        self._obstacles: list[str | None] = []
        definitions = Definitions(
            styles=Styles(related_root(package, main, "styles"), self._w),
            numbering=Numbering(related_root(package, main, "numbering"), self._w),
            note_numbers=note_numbers(package.root(main), self._w),
            managers=ManagerData(partial(_custom_parts, package, main)),
        )
        for story in self._stories:
            root = package.root(story)
            if root.xpath("count(//w:p)", namespaces={"w": self._w.namespace}) > _MOST_PARAGRAPHS:
                raise bomb(f"it has more than {_MOST_PARAGRAPHS} paragraphs")
            for paragraph, position, obstacle in StoryReader(root, self._w, definitions).read():
                self.paragraphs.append(paragraph)
                self._origins.append(Origin(story, position))
                self._obstacles.append(obstacle)

    def obstacle_in(self, paragraph: int) -> str | None:
        return self._obstacles[paragraph]

    def prose(self) -> str:
        package, (main, *notes) = Package(self._archive), self._text_stories
        reader = ProseReader(self._w, related_root(package, main, "styles"), list(map(package.root, notes)))
        return reader.read(package.root(main))

    def write(self, edits: Edits) -> bytes:
        package = Package(self._archive)
        Writer(package, self._stories, self._origins, self._w).apply(edits)
        return package.save() if package.is_changed else self._data


def open_manuscript(data: bytes) -> DocxManuscript:
    return DocxManuscript(data)


def find_main_part(archive: Archive, package: Package) -> tuple[str, Dialect]:
    main = package.related("", "officeDocument") or _USUAL_MAIN_PART
    if main in archive and (dialect := dialect_of(package.root(main))):
        return main, dialect
    raise Malformed(
        "missing-document-xml", "The file is a zip, but holds no Word document. Save the manuscript from Word as .docx."
    )


def stories_of(package: Package, main: str) -> list[str]:
    """The parts that hold the text: the body, then the notes."""
    notes = (package.related(main, kind) for kind in ("footnotes", "endnotes"))
    return list(dict.fromkeys([main, *filter(None, notes)]))


def related_root(package: Package, main: str, kind: str) -> Element | None:
    name = package.related(main, kind)
    return package.root(name) if name else None


def _custom_parts(package: Package, main: str) -> Iterator[Element]:
    """Word keeps its sources in one. An add-in's broken part beside it is no reason to refuse the file."""
    for name in package.all_related(main, "customXml"):
        with suppress(Malformed):
            yield package.root(name)
