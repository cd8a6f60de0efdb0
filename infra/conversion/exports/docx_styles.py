"""Word's own styles, so that its navigation pane, tables of contents and firm templates work on an export."""

from typing import Any

from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import RGBColor
from docx.styles.styles import Styles
from docx.text.font import Font
from docx.text.parfmt import ParagraphFormat

from attestary.infra.conversion.exports.document import HEADING_SIZES, INDENT, LINK_COLOUR, SHADE, TEXT_SIZE
from attestary.infra.conversion.exports.docx_elements import (
    append,
    append_border,
    append_shading,
    length,
    set_size,
    set_typeface,
)

_TEXT_TYPEFACE = "Times New Roman"
_CODE_TYPEFACE = "Courier New"


def define_styles(styles: Styles) -> None:
    """The id of each is its name without spaces."""
    _define_defaults(styles)
    _define_headings(styles)
    _define_blocks(styles)
    _define_tables(styles)
    _define_characters(styles)


def _define_defaults(styles: Styles) -> None:
    defaults = append(styles.element, "w:docDefaults")
    text, paragraph = append(defaults, "w:rPrDefault"), append(defaults, "w:pPrDefault")
    # python-docx has no class for these two, so their properties are set on a paragraph and then moved.
    model = append(defaults, "w:p")
    run = model.add_r()
    set_typeface(Font(run), _TEXT_TYPEFACE)
    set_size(Font(run), TEXT_SIZE)
    layout = ParagraphFormat(model)
    layout.widow_control, layout.space_after, layout.line_spacing = True, length(8), 1.1
    text.append(run.rPr)
    paragraph.append(model.pPr)
    defaults.remove(model)

    normal = _style(styles, "Normal", WD_STYLE_TYPE.PARAGRAPH)
    normal.element.default = normal.quick_style = True


def _define_headings(styles: Styles) -> None:
    for level, size in enumerate(HEADING_SIZES, 1):
        heading = _paragraph_style(styles, f"Heading {level}", spacing=(14, 6), size=size, bold=True)
        heading.next_paragraph_style = styles["Normal"]
        heading.paragraph_format.keep_with_next = heading.paragraph_format.keep_together = True
        append(heading.element.pPr, "w:outlineLvl", val=level - 1)


def _define_blocks(styles: Styles) -> None:
    for name in ("List Bullet", "List Number", "List Continue"):
        _paragraph_style(styles, name, spacing=(0, 5))

    quote = _paragraph_style(styles, "Quote")
    append_border(append(quote.element.get_or_add_pPr(), "w:pBdr"), "left", eighths=12, space=10)
    quote.paragraph_format.left_indent = length(INDENT)

    code = _paragraph_style(styles, "HTML Preformatted", size=10)
    append_shading(code.element.get_or_add_pPr(), SHADE)
    set_typeface(code.font, _CODE_TYPEFACE)

    rule = _paragraph_style(styles, "Horizontal Line", size=4)
    append_border(append(rule.element.get_or_add_pPr(), "w:pBdr"), "bottom", space=1)

    footer = _paragraph_style(styles, "Footer", spacing=(0, 0), size=10)
    footer.paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER


def _define_tables(styles: Styles) -> None:
    _paragraph_style(styles, "Table Contents", spacing=(2, 2), size=10.5)
    _paragraph_style(styles, "Table Heading", spacing=(2, 2), size=10.5, bold=True)
    grid = _style(styles, "Table Grid", WD_STYLE_TYPE.TABLE)
    borders = append(append(grid.element, "w:tblPr"), "w:tblBorders")
    for side in ("top", "left", "bottom", "right", "insideH", "insideV"):
        append_border(borders, side)


def _define_characters(styles: Styles) -> None:
    link = _style(styles, "Hyperlink", WD_STYLE_TYPE.CHARACTER)
    link.font.color.rgb = RGBColor.from_string(LINK_COLOUR)
    link.font.underline = True
    set_typeface(_style(styles, "HTML Code", WD_STYLE_TYPE.CHARACTER).font, _CODE_TYPEFACE)


def _paragraph_style(
    styles: Styles, name: str, *, spacing: tuple[float, float] | None = None, size: float = 0, bold: bool = False
) -> Any:
    """`spacing` is the space before the paragraph, and after it."""
    style = _style(styles, name, WD_STYLE_TYPE.PARAGRAPH)
    style.base_style = styles["Normal"]
    style.quick_style = True
    if spacing:
        style.paragraph_format.space_before, style.paragraph_format.space_after = map(length, spacing)
    if bold:
        style.font.bold = style.font.cs_bold = True
    if size:
        set_size(style.font, size)
    return style


def _style(styles: Any, name: str, kind: WD_STYLE_TYPE) -> Any:
    style = styles.add_style(name, kind, builtin=True)
    style.style_id = name.replace(" ", "")
    return style
