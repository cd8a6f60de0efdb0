"""The parts of a Word file, and the zip around them. The same document always gives the same bytes."""

from collections.abc import Mapping
from html import escape
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from attestary.infra.conversion.exports.document import MARGIN, Document
from attestary.infra.conversion.exports.docx_body import Body
from attestary.infra.conversion.exports.docx_runs import Runs
from attestary.infra.conversion.exports.docx_styles import styles, twips

_SCHEMAS = "http://schemas.openxmlformats.org"
_OFFICE = f"{_SCHEMAS}/officeDocument/2006/relationships"
_PACKAGE = f"{_SCHEMAS}/package/2006"
_MEDIA_TYPE = "application/vnd.openxmlformats"
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
# Without this, Word opens the file in compatibility mode.
_SETTINGS = (
    '<w:compat><w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" '
    'w:val="15"/></w:compat>'
)
_FOOTER = (
    '<w:p><w:pPr><w:pStyle w:val="Footer"/></w:pPr>'
    '<w:fldSimple w:instr=" PAGE "><w:r><w:t>1</w:t></w:r></w:fldSimple></w:p>'
)


def write_docx(document: Document) -> bytes:
    runs = Runs(document)
    body = Body(runs)
    content = body.write(document.blocks, document.text_width)
    parts = {"styles": styles(), "numbering": body.numbering(), "settings": _SETTINGS}
    parts |= {"footer": _FOOTER} if document.page_numbers else {}
    ids = {kind: runs.relate(kind, f"{kind}.xml") for kind in parts}
    related = {(f"{_OFFICE}/{kind}", target): name for (kind, target), name in runs.relationships.items()}
    top = {
        (f"{_OFFICE}/officeDocument", "word/document.xml"): "rId1",
        (f"{_PACKAGE}/relationships/metadata/core-properties", "docProps/core.xml"): "rId2",
    }
    members = {
        "[Content_Types].xml": _content_types(list(parts)),
        "_rels/.rels": _relationships(top),
        "word/document.xml": _part("document", f"<w:body>{content}{_section(document, ids.get('footer'))}</w:body>"),
        "word/_rels/document.xml.rels": _relationships(related),
        **{f"word/{kind}.xml": _part("ftr" if kind == "footer" else kind, xml) for kind, xml in parts.items()},
        "docProps/core.xml": (
            f'<cp:coreProperties xmlns:cp="{_PACKAGE}/metadata/core-properties" '
            f'xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>{escape(document.title[:255])}</dc:title>'
            "</cp:coreProperties>"
        ),
    }
    with ZipFile(saved := BytesIO(), "w") as package:
        for name, xml in members.items():
            package.writestr(ZipInfo(name), _DECLARATION + xml, ZIP_DEFLATED)
        for src, name in runs.media.items():
            package.writestr(ZipInfo(f"word/{name}"), document.bitmaps[src].data, ZIP_STORED)
    return saved.getvalue()


def _part(root: str, content: str) -> str:
    return f'<w:{root} xmlns:w="{_SCHEMAS}/wordprocessingml/2006/main" xmlns:r="{_OFFICE}">{content}</w:{root}>'


def _section(document: Document, footer_id: str | None) -> str:
    footer = f'<w:footerReference w:type="default" r:id="{footer_id}"/>' if footer_id else ""
    margins = " ".join(f'w:{side}="{twips(MARGIN)}"' for side in ("top", "right", "bottom", "left"))
    return (
        f'<w:sectPr>{footer}<w:pgSz w:w="{twips(document.width)}" w:h="{twips(document.height)}"/>'
        f'<w:pgMar {margins} w:header="720" w:footer="720" w:gutter="0"/></w:sectPr>'
    )


def _relationships(ids: Mapping[tuple[str, str], str]) -> str:
    items = (
        f'<Relationship Id="{name}" Type="{kind}" Target="{escape(target)}"'
        + (' TargetMode="External"/>' if kind.endswith("/hyperlink") else "/>")
        for (kind, target), name in ids.items()
    )
    return f'<Relationships xmlns="{_PACKAGE}/relationships">{"".join(items)}</Relationships>'


def _content_types(parts: list[str]) -> str:
    word = f"{_MEDIA_TYPE}-officedocument.wordprocessingml"
    defaults = {
        "rels": f"{_MEDIA_TYPE}-package.relationships+xml",
        "xml": "application/xml",
        "png": "image/png",
        "jpeg": "image/jpeg",
    }
    overrides = {
        "/word/document.xml": f"{word}.document.main+xml",
        "/docProps/core.xml": f"{_MEDIA_TYPE}-package.core-properties+xml",
        **{f"/word/{kind}.xml": f"{word}.{kind}+xml" for kind in parts},
    }
    items = [f'<Default Extension="{name}" ContentType="{kind}"/>' for name, kind in defaults.items()]
    items += [f'<Override PartName="{name}" ContentType="{kind}"/>' for name, kind in overrides.items()]
    return f'<Types xmlns="{_PACKAGE}/content-types">{"".join(items)}</Types>'
