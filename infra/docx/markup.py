"""XML parts, parsed without entities, and the names of WordprocessingML in both of its dialects."""

import re

from lxml import etree

from attestary.domain.errors import Malformed
from attestary.infra.docx.archive import Archive, bomb, damaged

Element = etree._Element

FALLBACK = "{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback"
_XML_SPACE = "{http://www.w3.org/XML/1998/namespace}space"
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_MOST_TAGS = 3_000_000


class Dialect:
    """`w.hyperlink` is the qualified name of w:hyperlink."""

    def __init__(self, main: str, office: str) -> None:
        self.namespace = main
        self.relationships = f"{office}/relationships"
        self.math = f"{{{office}/math}}"

    def __getattr__(self, name: str) -> str:
        qualified = f"{{{self.namespace}}}{name.removesuffix('_')}"
        setattr(self, name, qualified)
        return qualified

    def value(self, parent: Element | None, tag: str) -> str | None:
        """The w:val of a child."""
        child = None if parent is None else next(parent.iterchildren(tag), None)
        return None if child is None else child.get(self.val)


_TRANSITIONAL = Dialect(
    "http://schemas.openxmlformats.org/wordprocessingml/2006/main",
    "http://schemas.openxmlformats.org/officeDocument/2006",
)
_STRICT = Dialect("http://purl.oclc.org/ooxml/wordprocessingml/main", "http://purl.oclc.org/ooxml/officeDocument")


def dialect_of(document: Element) -> Dialect | None:
    return next((dialect for dialect in (_TRANSITIONAL, _STRICT) if document.tag == dialect.document), None)


def refuse_entities(archive: Archive) -> None:
    """Word writes no DTD. Parts that we only copy are checked too, for the sake of whoever opens the result."""
    for name in archive.names:
        if name.lower().endswith((".xml", ".rels")) and b"<!DOCTYPE" in archive.peek(name, 2048).replace(b"\0", b""):
            raise _has_entities(name)


def parse(archive: Archive, name: str) -> Element:
    content = archive.read(name)
    if len(content) > _MOST_TAGS and content.count(b"<") > _MOST_TAGS:
        raise bomb(f"{name} has more than {_MOST_TAGS} tags")
    try:
        # A parser of its own for each call: threads that shared one would wait for each other.
        root = etree.fromstring(content, etree.XMLParser(resolve_entities=False, no_network=True, collect_ids=False))
    except etree.XMLSyntaxError as error:
        raise _has_entities(name) if b"<!ENTITY" in content else damaged(f"{name} is not well-formed XML") from error
    if root.getroottree().docinfo.doctype:
        raise _has_entities(name)
    return root


def serialise(root: Element) -> bytes:
    return etree.tostring(root.getroottree(), xml_declaration=True, encoding="UTF-8", standalone=True)


def xml_safe(text: str) -> str:
    return text if text.isprintable() else _NOT_XML.sub("", text)


def set_text(element: Element, text: str) -> None:
    element.text = xml_safe(text)
    if text != text.strip():
        element.set(_XML_SPACE, "preserve")


def whole_number(text: str | None, default: int = 0) -> int:
    return int(text) if text and text.isdecimal() and len(text) < 11 else default


def _has_entities(name: str) -> Malformed:
    return Malformed(
        "xml-entities", f"{name} declares a DTD or entities, which no DOCX needs. Save a new copy from Word."
    )
