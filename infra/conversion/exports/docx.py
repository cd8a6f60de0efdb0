"""A Word file, written with python-docx. The same document always gives the same bytes."""

from io import BytesIO
from typing import Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from docx.document import Document as WordDocument
from docx.enum.section import WD_ORIENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.parts.coreprops import CorePropertiesPart
from docx.oxml.coreprops import CT_CoreProperties
from docx.oxml.ns import nsmap
from docx.oxml.parser import OxmlElement
from docx.package import Package
from docx.parts.document import DocumentPart
from docx.parts.numbering import NumberingPart
from docx.parts.settings import SettingsPart
from docx.parts.styles import StylesPart

from attestary.infra.conversion.exports.document import Document
from attestary.infra.conversion.exports.docx_body import BodyWriter
from attestary.infra.conversion.exports.docx_elements import append, length
from attestary.infra.conversion.exports.docx_styles import define_styles

_LONGEST_TITLE = 255
_PARTS = (
    (StylesPart, "styles", CONTENT_TYPE.WML_STYLES, RELATIONSHIP_TYPE.STYLES),
    (NumberingPart, "numbering", CONTENT_TYPE.WML_NUMBERING, RELATIONSHIP_TYPE.NUMBERING),
    (SettingsPart, "settings", CONTENT_TYPE.WML_SETTINGS, RELATIONSHIP_TYPE.SETTINGS),
)


def write_docx(document: Document) -> bytes:
    word = _empty_file()
    word.core_properties.title = document.title[:_LONGEST_TITLE]
    _turn_off_compatibility_mode(word)
    define_styles(word.styles)
    BodyWriter(word, document).write()
    _set_up_pages(word, document)
    word.save(saved := BytesIO())
    return _without_dates(saved)


def _empty_file() -> WordDocument:
    """python-docx's template would bring its own author, dates, thumbnail, theme, lists and styles."""
    package = Package()
    root: Any = OxmlElement("w:document", nsdecls={prefix: nsmap[prefix] for prefix in ("w", "r")})
    append(root, "w:body")
    main = DocumentPart(PackURI("/word/document.xml"), CONTENT_TYPE.WML_DOCUMENT_MAIN, root, package)
    package.relate_to(main, RELATIONSHIP_TYPE.OFFICE_DOCUMENT)
    for part_class, name, content_type, relationship in _PARTS:
        element: Any = OxmlElement(f"w:{name}")
        part = part_class(PackURI(f"/word/{name}.xml"), content_type, element, package)
        main.relate_to(part, relationship)
    properties = CorePropertiesPart(
        PackURI("/docProps/core.xml"), CONTENT_TYPE.OPC_CORE_PROPERTIES, CT_CoreProperties.new(), package
    )
    package.relate_to(properties, RELATIONSHIP_TYPE.CORE_PROPERTIES)
    word: WordDocument = main.document
    return word


def _turn_off_compatibility_mode(word: WordDocument) -> None:
    options = append(word.settings.element, "w:compat")
    append(options, "w:compatSetting", name="compatibilityMode", uri="http://schemas.microsoft.com/office/word", val=15)


def _set_up_pages(word: WordDocument, document: Document) -> None:
    word.element.body.get_or_add_sectPr()
    [section] = word.sections
    section.page_width, section.page_height = length(document.width), length(document.height)
    if document.width > document.height:
        section.orientation = WD_ORIENT.LANDSCAPE
    margins = document.margins
    section.top_margin, section.right_margin = length(margins.top), length(margins.right)
    section.bottom_margin, section.left_margin = length(margins.bottom), length(margins.left)
    section.header_distance, section.footer_distance = length(margins.top / 2), length(margins.bottom / 2)
    section.gutter = length(0)
    if document.header:
        [paragraph] = section.header.paragraphs
        paragraph.add_run(document.header)
        paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
    if document.footer:
        section.footer.paragraphs[0].add_run(document.footer + " · " * document.page_numbers)
    if document.page_numbers:
        [paragraph] = section.footer.paragraphs
        field = append(paragraph._p, "w:fldSimple", instr=" PAGE ")
        append(field, "w:r").add_t("1")


def _without_dates(saved: BytesIO) -> bytes:
    """python-docx stamps each member of the zip with the present time."""
    with ZipFile(saved) as dated, ZipFile(result := BytesIO(), "w") as undated:
        for name in dated.namelist():
            compression = ZIP_STORED if name.startswith("word/media/") else ZIP_DEFLATED
            undated.writestr(ZipInfo(name), dated.read(name), compression)
    return result.getvalue()
