"""Small Word files for tests, and readers of the result that share no code with the engine.

A block is raw XML, or text in which "# " makes a heading, ^{2} is raised, _{2} lowered and *{2} italic.
"""

import io
import re
import zipfile
from collections.abc import Mapping
from typing import Any
from xml.sax.saxutils import escape

import msgspec
from lxml import etree

from attestary.commands.linking.manuscripts import Scan, link_manuscript, scan_manuscript
from attestary.domain.linking.settings import LinkSettings
from attestary.infra.docx.manuscript import open_manuscript

MAIN = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006"
PACKAGE = "http://schemas.openxmlformats.org/package/2006"
W = f"{{{MAIN}}}"
BODY = "word/document.xml"
NAMESPACES = (
    f'xmlns:w="{MAIN}" xmlns:r="{OFFICE}/relationships" xmlns:m="{OFFICE}/math" '
    'xmlns:v="urn:schemas-microsoft-com:vml" xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006"'
)
REVISION = 'w:author="Reviser" w:date="2024-01-01T00:00:00Z"'
EQUATION = "<m:oMath><m:r><m:t>x=1</m:t></m:r></m:oMath>"
STYLES = "".join(
    f'<w:style w:type="paragraph" w:styleId="{style_id}"><w:name w:val="{name}"/></w:style>'
    for style_id, name in {"H1": "heading 1", "H2": "heading 2", "Cap": "caption", "TOC": "table of figures"}.items()
)
_EMPHASIS = {"^": '<w:vertAlign w:val="superscript"/>', "_": '<w:vertAlign w:val="subscript"/>', "*": "<w:i/>"}


def numbered_references(count: int = 20) -> list[str]:
    return ["# References", *(f"{n}. Author{n} A. Study {n}. J Tests. 2001;{n}:1-9." for n in range(1, count + 1))]


def run(text: str, properties: str = "") -> str:
    content = f'<w:t xml:space="preserve">{escape(text)}</w:t>'
    for character, element in (("\t", "<w:tab/>"), ("\n", "<w:br/>")):
        content = content.replace(character, f'</w:t>{element}<w:t xml:space="preserve">')
    return f"<w:r>{properties and f'<w:rPr>{properties}</w:rPr>'}{content}</w:r>"


def paragraph(*content: str, style: str = "", properties: str = "") -> str:
    properties = (style and f'<w:pStyle w:val="{style}"/>') + properties
    return f"<w:p>{properties and f'<w:pPr>{properties}</w:pPr>'}{''.join(map(_inline, content))}</w:p>"


def field(instruction: str, result: str) -> str:
    begin, separate, end = (f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>' for kind in ("begin", "separate", "end"))
    return f"{begin}<w:r><w:instrText>{escape(instruction)}</w:instrText></w:r>{separate}{_inline(result)}{end}"


def table(*rows: list[str]) -> str:
    cells = ("".join(f"<w:tc>{block(cell)}</w:tc>" for cell in row) for row in rows)
    grid = "<w:gridCol/>" * len(rows[0])
    return f"<w:tbl><w:tblPr/><w:tblGrid>{grid}</w:tblGrid>{''.join(f'<w:tr>{row}</w:tr>' for row in cells)}</w:tbl>"


def text_box(content: str) -> str:
    shape = (
        '<v:shape style="width:200pt;height:60pt"><v:textbox><w:txbxContent>{}</w:txbxContent></v:textbox></v:shape>'
    )
    return f"<w:pict>{shape.format(block(content))}</w:pict>"


def block(text: str) -> str:
    if text.startswith("<w:"):
        return text
    return paragraph(text[2:], style="H1") if text.startswith("# ") else paragraph(text)


def docx(*blocks: str, **parts: str) -> bytes:
    """Further parts go by their kind: `footnotes="<w:footnote>..."`."""
    parts = {"styles": STYLES} | parts
    word = "application/vnd.openxmlformats-officedocument.wordprocessingml"
    types = {"document": "document.main"} | {kind: kind for kind in parts}
    overrides = "".join(
        f'<Override PartName="/word/{n}.xml" ContentType="{word}.{kind}+xml"/>' for n, kind in types.items()
    )
    default = '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    return zipped(
        {
            "[Content_Types].xml": f'<Types xmlns="{PACKAGE}/content-types">{default}{overrides}</Types>',
            "_rels/.rels": _relationships({"officeDocument": BODY}),
            "word/_rels/document.xml.rels": _relationships({kind: f"{kind}.xml" for kind in parts}),
            BODY: f"<w:document {NAMESPACES}><w:body>{''.join(map(block, blocks))}</w:body></w:document>",
            **{f"word/{kind}.xml": f"<w:{kind} {NAMESPACES}>{content}</w:{kind}>" for kind, content in parts.items()},
        }
    )


def zipped(members: Mapping[str, str | bytes]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def unzipped(data: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def scan(data: bytes, **settings: object) -> Scan:
    return scan_manuscript(open_manuscript, data, msgspec.convert(settings, LinkSettings))


def link(data: bytes, **settings: object) -> bytes:
    return link_manuscript(scan(data, **settings)).docx


def part(data: bytes, name: str = BODY) -> Any:
    return etree.fromstring(unzipped(data)[name])


def text_of(element: Any) -> str:
    return "".join(text.text or "" for text in element.iter(f"{W}t"))


def texts(data: bytes, name: str = BODY) -> list[str]:
    return [text_of(each) for each in part(data, name).iter(f"{W}p")]


def links(data: bytes, name: str = BODY) -> list[tuple[str, str]]:
    """The text of each link, with its URL or the text of the paragraph on which it lands."""
    marks = part(data).iter(f"{W}bookmarkStart")
    places = {mark.get(f"{W}name"): text_of(next(mark.iterancestors(f"{W}p"))) for mark in marks}
    places |= {each.get("Id"): each.get("Target") for each in part(data, "word/_rels/document.xml.rels")}
    return [
        (text_of(each), places[each.get(f"{W}anchor") or each.get(f"{{{OFFICE}/relationships}}id")])
        for each in part(data, name).iter(f"{W}hyperlink")
    ]


def marked(data: bytes, position: int = 0) -> str:
    """A paragraph's text with «» around each link."""
    element = list(part(data).iter(f"{W}p"))[position]
    return "".join(f"«{text_of(child)}»" if child.tag == f"{W}hyperlink" else text_of(child) for child in element)


def unmarked(expected: str) -> str:
    return re.sub("[«»]", "", expected)


def plain(expected: str) -> str:
    return re.sub(r"[_^*]\{(.*?)\}", r"\1", expected).replace("\t", "")


def noted(notes: list[str], *blocks: str) -> bytes:
    """With a footnote for each text. Their ids are not their numbers, as in any file that was edited."""
    ids = [len(notes) + 5 - at for at in range(len(notes))]
    marks = (f'<w:r><w:footnoteReference w:id="{note_id}"/></w:r>' for note_id in ids)
    content = (
        f'<w:footnote w:id="{note_id}">{block(text)}</w:footnote>' for note_id, text in zip(ids, notes, strict=True)
    )
    return docx(paragraph("Text.", *marks), *blocks, footnotes="".join(content))


def codes(data: bytes, **settings: object) -> list[str]:
    return [finding.code for finding in scan(data, **settings).graph.findings]


def _inline(text: str) -> str:
    if text.startswith(("<w:", "<m:")):
        return text
    pieces = re.findall(r"([_^*])\{(.*?)\}|((?:(?![_^*]\{).)+)", text, re.DOTALL)
    return "".join(run(inner, _EMPHASIS[sign]) if sign else run(rest) for sign, inner, rest in pieces)


def _relationships(targets: Mapping[str, str]) -> str:
    items = (f'<Relationship Id="{k}" Type="{OFFICE}/relationships/{k}" Target="{to}"/>' for k, to in targets.items())
    return f'<Relationships xmlns="{PACKAGE}/relationships">{"".join(items)}</Relationships>'
