"""Parts and the relationships between them (Open Packaging Conventions)."""

import posixpath
from collections.abc import Iterator
from itertools import count
from urllib.parse import unquote

from lxml import etree

from attestary.infra.docx.archive import Archive, damaged
from attestary.infra.docx.markup import Element, parse, serialise

_RELATIONSHIPS = "http://schemas.openxmlformats.org/package/2006/relationships"
_OVERRIDE = "{http://schemas.openxmlformats.org/package/2006/content-types}Override"
_CONTENT_TYPES = "[Content_Types].xml"


class Package:
    """A working copy: parts are parsed when first asked for, and only those marked as changed are written."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._roots: dict[str, Element] = {}
        self._changed: dict[str, Element] = {}
        self._taken_ids: dict[str, set[str | None]] = {}
        self._serial = count(1)

    def root(self, name: str) -> Element:
        if name not in self._roots:
            self._roots[name] = parse(self._archive, name)
        return self._roots[name]

    def change(self, name: str) -> Element:
        return self._changed.setdefault(name, self.root(name))

    def related(self, source: str, kind: str) -> str | None:
        """The part of that kind ("styles", "footnotes") which the source uses. The package itself is ""."""
        return next(self.all_related(source, kind), None)

    def addresses(self, source: str) -> dict[str, str]:
        """Where its links lead, by their ids."""
        relationships = self.root(self._relationships_of(source)).iterchildren("*")
        outside = (one for one in relationships if one.get("TargetMode") == "External")
        return {one.get("Id", ""): one.get("Target", "") for one in outside}

    def all_related(self, source: str, kind: str) -> Iterator[str]:
        return iter(self.related_by_id(source, kind).values())

    def related_by_id(self, source: str, kind: str) -> dict[str, str]:
        found = {}
        for relationship in self.root(self._relationships_of(source)).iterchildren("*"):
            if relationship.get("Type", "").endswith(f"/{kind}"):
                path = posixpath.join("/", posixpath.dirname(source), relationship.get("Target", ""))
                name = posixpath.normpath(path).lstrip("/")
                if known := next((one for one in (name, unquote(name)) if one in self._archive), None):
                    found[relationship.get("Id", known)] = known
        return found

    def relate(self, source: str, relationship_type: str, target: str, *, external: bool = False) -> str:
        relationships = self.change(self._relationships_of(source))
        if source not in self._taken_ids:
            self._taken_ids[source] = {relationship.get("Id") for relationship in relationships}
        new_id = next(name for n in self._serial if (name := f"rIdLink{n}") not in self._taken_ids[source])
        attributes = {"Id": new_id, "Type": relationship_type, "Target": target}
        if external:
            attributes["TargetMode"] = "External"
        etree.SubElement(relationships, f"{{{_RELATIONSHIPS}}}Relationship", attributes)
        return new_id

    def add(self, source: str, relationship_type: str, content_type: str, root: Element) -> str:
        """Adds a part beside its source, named for its kind."""
        if _CONTENT_TYPES not in self._archive:
            raise damaged(f"it has no {_CONTENT_TYPES}")
        folder, kind = posixpath.dirname(source), posixpath.basename(relationship_type)
        names = (posixpath.join(folder, f"{kind}{number or ''}.xml") for number in count())
        name = next(name for name in names if name not in self._archive)
        self._roots[name] = self._changed[name] = root
        # A relationship or a content type may have outlived an earlier part of this kind.
        relationships, types = self.change(self._relationships_of(source)), self.change(_CONTENT_TYPES)
        relationships[:] = [known for known in relationships if known.get("Type") != relationship_type]
        types[:] = [known for known in types if known.get("PartName") != f"/{name}"]
        self.relate(source, relationship_type, posixpath.basename(name))
        etree.SubElement(types, _OVERRIDE, PartName=f"/{name}", ContentType=content_type)
        return name

    @property
    def is_changed(self) -> bool:
        return bool(self._changed)

    def save(self) -> bytes:
        return self._archive.with_parts({name: serialise(root) for name, root in self._changed.items()})

    def _relationships_of(self, source: str) -> str:
        folder, file = posixpath.split(source)
        name = posixpath.join(folder, "_rels", f"{file}.rels")
        if name not in self._archive and name not in self._roots:
            self._roots[name] = etree.Element(f"{{{_RELATIONSHIPS}}}Relationships", nsmap={None: _RELATIONSHIPS})
        return name
