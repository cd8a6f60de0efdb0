"""PDF, set by Typst. It works in a folder that holds only this document, and reads nothing outside it."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory

import typst

from attestary.commands.ports.conversion import PAGE_LINK
from attestary.domain.errors import Unavailable, Unprocessable
from attestary.infra.conversion.content.blocks import text_of
from attestary.infra.conversion.exports import document as style
from attestary.infra.conversion.exports.document import Document
from attestary.infra.conversion.exports.language import language_of
from attestary.infra.conversion.exports.typst_markup import Markup, literal

# Libertinus and DejaVu Sans Mono come with Typst. For what none of these has, it tries every font that is installed.
_SERIF = '"Liberation Serif", "Times New Roman", "Libertinus Serif", "Noto Serif", "Noto Naskh Arabic"'
# Its own search can end on a font that claims a sign and cannot draw it, such as an empty check box.
_SIGNS = ", ".join(f'(name: "{name}", covers: regex("[←-⯿]"))' for name in ("DejaVu Sans", "DejaVu Sans Mono"))
_RULES = f"""
#set par(leading: 0.62em, spacing: 1.25em, linebreaks: "simple")
#set block(spacing: 1.25em)
#set line(stroke: 0.5pt + rgb("{style.LINE_COLOUR}"))
#set table(stroke: 0.5pt + rgb("{style.LINE_COLOUR}"))
#set list(indent: 8pt, body-indent: 10pt, spacing: 0.85em, marker: ("•", "◦", "▪"))
#set enum(indent: 6pt, body-indent: 8pt, spacing: 0.85em)
#show selector.or(list, enum, table): it => {{ set par(spacing: 0.85em); it }}
#show heading: set block(above: 1.5em, below: 0.9em)
#let leads-out(link) = type(link.dest) == str and not link.dest.starts-with("{PAGE_LINK}")
#show link: it => text(fill: rgb("{style.LINK_COLOUR}"), if leads-out(it) {{ underline(it) }} else {{ it }})
#show quote: it => block(inset: (x: {style.INDENT / 2}pt, y: 2pt), stroke: (left: 1.5pt + luma(190)), it.body)
#let mono = text.with(font: "DejaVu Sans Mono", size: 0.82em, ligatures: false)
#let listing(body, ..rest) = block(width: 100%, ..rest, inset: 7pt, fill: rgb("{style.SHADE}"), mono(body))
#let header-cell(body, ..spans) = table.cell(fill: rgb("{style.SHADE}"), ..spans, text(weight: "bold", body))
"""
_MISSING_GLYPH = re.compile(r'the text `?"(.+)"`? could not be displayed')


def write_pdf(document: Document) -> bytes:
    markup = Markup(document)
    with TemporaryDirectory() as name:
        folder = Path(name)
        for src, file in markup.files.items():
            (folder / file).write_bytes(document.bitmaps[src].data)
        (folder / "main.typ").write_text(_preamble(document) + markup.body(), encoding="utf-8")
        pdf = _compile(typst.Compiler(folder / "main.typ", root=folder))
    assert isinstance(pdf, bytes)
    return pdf


def _compile(compiler: typst.Compiler) -> object:
    """As PDF/A where that can be, which is also how we learn of letters that no font has."""
    try:
        return compiler.compile(pdf_standards="a-2b")
    except typst.TypstError as error:
        missing = dict.fromkeys("".join(_MISSING_GLYPH.findall(error.diagnostic)))
        if letters := [letter for letter in missing if letter.isalpha() and not letter.isascii()]:
            message = (
                f"No installed font has {' '.join(letters[:5])}, so the PDF would lose text. "
                "Install a font that does (on Debian, fonts-noto-core and fonts-noto-cjk), or export as DOCX."
            )
            raise Unavailable("font_missing", message) from None
    try:
        return compiler.compile()
    except typst.TypstError as error:
        raise Unprocessable("layout_failed", f"The document cannot be laid out: {error.message}.") from None


def _preamble(document: Document) -> str:
    text = text_of(document.blocks)
    # One Han character is drawn differently in each of these countries.
    region = "JP" if re.search("[ぁ-ヺ]", text) else "KR" if re.search("[가-힣]", text) else "SC"
    margins = ", ".join(f"{side}: {size}pt" for side, size in document.margins._asdict().items())
    header, footer = _running_line(document.header), _running_line(document.footer, is_numbered=document.page_numbers)
    lines = [
        f"#set document(title: {literal(document.title) if document.title else 'none'})",
        f"#set page(width: {document.width}pt, height: {document.height}pt, margin: ({margins}))",
        f"#set page(header: {header}, footer: {footer})",
        f'#set text(font: ({_SERIF}, "Noto Serif CJK {region}", {_SIGNS}), size: {style.TEXT_SIZE}pt)',
        # Each block sets its own direction, which Typst would else take from the language.
        f'#set text(lang: "{language_of(text)}", dir: ltr)',
        "#set text(hyphenate: false, ligatures: false)",
        *(f"#show heading.where(level: {n}): set text({size}pt)" for n, size in enumerate(style.HEADING_SIZES, 1)),
    ]
    return "\n".join(lines) + _RULES


def _running_line(text: str, *, is_numbered: bool = False) -> str:
    parts = [literal(text)] * bool(text) + ['counter(page).display("1")'] * is_numbered
    joined = ' + " · " + '.join(parts)
    return f"context align(center, text(10pt, {joined}))" if parts else "none"
