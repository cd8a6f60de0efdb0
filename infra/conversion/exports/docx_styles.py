"""Word's own styles, so that its navigation pane, tables of contents and firm templates work on an export."""

from attestary.infra.conversion.exports.document import (
    HEADING_SIZES,
    INDENT,
    LINE_COLOUR,
    LINK_COLOUR,
    SHADE,
    TEXT_SIZE,
)

BOLD, ITALIC = "<w:b/><w:bCs/>", "<w:i/><w:iCs/>"


def twips(points: float) -> int:
    return round(20 * points)


def size(points: float) -> str:
    return f'<w:sz w:val="{round(2 * points)}"/><w:szCs w:val="{round(2 * points)}"/>'


def shading(colour: str) -> str:
    return f'<w:shd w:val="clear" w:color="auto" w:fill="{colour}"/>'


def styles() -> str:
    defaults = (
        f"<w:docDefaults><w:rPrDefault><w:rPr>{_font('Times New Roman')}{size(TEXT_SIZE)}</w:rPr></w:rPrDefault>"
        '<w:pPrDefault><w:pPr><w:widowControl/><w:spacing w:after="160" w:line="264" w:lineRule="auto"/></w:pPr>'
        "</w:pPrDefault></w:docDefaults>"
        '<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/><w:qFormat/></w:style>'
    )
    headings = (
        _paragraph_style(
            f"heading {level}",
            f'<w:keepNext/><w:keepLines/>{_spacing(14, 6)}<w:outlineLvl w:val="{level - 1}"/>',
            BOLD + size(points),
        )
        for level, points in enumerate(HEADING_SIZES, 1)
    )
    lists = (_paragraph_style(f"List {kind}", _spacing(0, 5)) for kind in ("Bullet", "Number", "Continue"))
    sides = ("top", "left", "bottom", "right", "insideH", "insideV")
    others = (
        _paragraph_style("Quote", f'<w:pBdr>{_border("left", 12, 10)}</w:pBdr><w:ind w:left="{twips(INDENT)}"/>'),
        _paragraph_style("HTML Preformatted", shading(SHADE), _font("Courier New") + size(10)),
        _paragraph_style("Horizontal Line", f"<w:pBdr>{_border('bottom', 4, 1)}</w:pBdr>", size(4)),
        _paragraph_style("Table Contents", _spacing(2, 2), size(10.5)),
        _paragraph_style("Table Heading", _spacing(2, 2), BOLD + size(10.5)),
        _paragraph_style("footer", f'{_spacing(0, 0)}<w:jc w:val="center"/>', size(10)),
        _style("character", "Hyperlink", f'<w:rPr><w:color w:val="{LINK_COLOUR}"/><w:u w:val="single"/></w:rPr>'),
        _style("character", "HTML Code", f"<w:rPr>{_font('Courier New')}</w:rPr>"),
        _style(
            "table", "Table Grid", f"<w:tblPr><w:tblBorders>{''.join(map(_border, sides))}</w:tblBorders></w:tblPr>"
        ),
    )
    return "".join((defaults, *headings, *lists, *others))


def _paragraph_style(name: str, paragraph: str, run: str = "") -> str:
    following = '<w:next w:val="Normal"/>' if name.startswith("heading") else ""
    properties = f"<w:qFormat/><w:pPr>{paragraph}</w:pPr><w:rPr>{run}</w:rPr>"
    return _style("paragraph", name, f'<w:basedOn w:val="Normal"/>{following}{properties}')


def _style(kind: str, name: str, content: str) -> str:
    style_id = name[0].upper() + name[1:].replace(" ", "")
    return f'<w:style w:type="{kind}" w:styleId="{style_id}"><w:name w:val="{name}"/>{content}</w:style>'


def _font(name: str) -> str:
    return f'<w:rFonts w:ascii="{name}" w:hAnsi="{name}" w:cs="{name}"/>'


def _spacing(before: float, after: float) -> str:
    return f'<w:spacing w:before="{twips(before)}" w:after="{twips(after)}"/>'


def _border(side: str, eighths: int = 4, space: int = 0) -> str:
    return f'<w:{side} w:val="single" w:sz="{eighths}" w:space="{space}" w:color="{LINE_COLOUR}"/>'
