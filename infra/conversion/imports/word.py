"""DOCX, through Mammoth. Each paragraph goes in with a tag, by which its traits are found again when it comes out."""

import re
from collections.abc import Iterator
from io import BytesIO
from typing import Any

import mammoth
from lxml import etree
from msgspec.structs import replace

from attestary.domain.documents.content.html.nodes import CHECK_BOXES
from attestary.infra.conversion.content.blocks import Block, Code, List, Paragraph, Quote, Rule, Table, Text, walk
from attestary.infra.conversion.content.from_html import blocks_of, content_of
from attestary.infra.conversion.formats import open_archive
from attestary.infra.conversion.imports.cropping import cropped
from attestary.infra.conversion.imports.draft import Draft
from attestary.infra.conversion.imports.notes import notes_section
from attestary.infra.conversion.imports.outline import Continuation, Item, nest
from attestary.infra.conversion.imports.word_crops import Crops
from attestary.infra.conversion.imports.word_paragraphs import ParagraphReader, Traits
from attestary.infra.conversion.imports.word_ruby import drop_readings
from attestary.infra.conversion.imports.word_symbols import SymbolReader
from attestary.infra.docx.equations import linear
from attestary.infra.docx.manuscript import find_main_part, related_root, stories_of
from attestary.infra.docx.markup import FALLBACK, Dialect, Element, set_text
from attestary.infra.docx.package import Package

_TAG_EDGE = "\U0010fffd"  # For private use, and in no font.
_TAG = re.compile(rf"{_TAG_EDGE}(\d+){_TAG_EDGE}")
_LINK = re.compile(r'<a href="([^"]*)"')
_CHECKED_BY_OPENING = {f"{box} ": is_checked for is_checked, box in CHECK_BOXES.items()}
_NUMERALS = {"decimal": "1", "lowerLetter": "a", "upperLetter": "A", "lowerRoman": "i", "upperRoman": "I"}
_SIMPLE_LABEL = re.compile(r"[(\[]?(?:\d+|[a-zA-Z]+)[.)\]]?\s*")
_CHARACTER_STYLES = {
    "strong": ("Strong", "Strong Emphasis"),
    "em": ("Emphasis", "Subtle Emphasis", "Intense Emphasis"),
    "code": ("HTML Code", "Verbatim Char", "Source Text"),
}
_STYLE_MAP = [f"r[style-name='{name}'] => {tag}" for tag, names in _CHARACTER_STYLES.items() for name in names]
_STYLE_MAP += ["u => u"]


def read_docx(data: bytes) -> Draft:
    draft, archive = Draft("mammoth"), open_archive(data)
    package = Package(archive)
    main, w = find_main_part(archive, package)
    styles = related_root(package, main, "styles")
    paragraph_reader = ParagraphReader(styles, related_root(package, main, "numbering"), w)
    symbol_reader, crops = SymbolReader(styles, w), Crops()
    traits: list[Traits] = []
    style_map = list(_STYLE_MAP)
    for story in stories_of(package, main):
        root = package.change(story)
        symbol_reader.rewrite(root, draft)
        _simplify(root, w, draft)
        crops.tag_pictures(root, w)
        style_map += [f"highlight[color='{each}'] => mark[data-color='{_css(each)}']" for each in _highlights(root, w)]
        for paragraph in list(root.iter(w.p)):
            traits.append(paragraph_reader.traits_of(paragraph))
            paragraph.insert(
                int(paragraph.find(w.pPr) is not None), _run(f"{_TAG_EDGE}{len(traits) - 1}{_TAG_EDGE}", w)
            )

    def keep(image: Any) -> dict[str, str]:
        crop, alt = crops.read(image.alt_text or "")
        try:
            with image.open() as file:
                return {"src": draft.picture(cropped(file.read(), crop)).src, "alt": alt}
        except KeyError:  # Some programs mark a picture on the web as embedded.
            return {"src": "", "alt": alt}

    result = mammoth.convert_to_html(
        BytesIO(package.save()),
        style_map="\n".join([*style_map, "p => p[style='white-space: pre-wrap']:fresh"]),
        include_default_style_map=False,
        include_embedded_style_map=False,
        convert_image=mammoth.images.img_element(keep),
    )
    html = _LINK.sub(_without_switches, result.value)
    draft.blocks = _restored(blocks_of(content_of(html).nodes), traits)
    for block in walk(draft.blocks):
        if isinstance(block, List) and not block.numerals:
            _recognise_tasks(block)
    if any("external image" in message.message for message in result.messages):
        draft.warnings.append("A picture was left out, as it lies outside the file.")
    margins = (package.root(name) for name in archive.names if re.fullmatch(r"word/(?:head|foot)er\d*\.xml", name))
    if any(re.search(r"[^\W\d]", text.text or "") for part in margins for text in part.iter(w.t)):
        draft.warnings.append("Page headers and footers were left out.")
    if (properties := related_root(package, "", "core-properties")) is not None:
        draft.title = properties.findtext("{*}title") or ""
    return draft


def _simplify(root: Element, w: Dialect, draft: Draft) -> None:
    notices = {
        (w.ins, w.del_, w.moveTo): "Tracked changes were accepted.",
        (w.commentReference,): "Comments were left out.",
        (f"{w.math}oMath",): "Equations were written as plain text.",
        ("{*}chart", "{*}relIds", w.altChunk): "Charts, diagrams or embedded documents were left out.",
    }
    draft.warnings += [notice for tags, notice in notices.items() if next(root.iter(*tags), None) is not None]
    if drop_readings(root, w):
        draft.warnings.append("Readings above words (ruby) were left out.")
    for outer in (f"{w.math}oMathPara", f"{w.math}oMath"):
        for equation in list(root.iter(outer)):
            if (parent := equation.getparent()) is not None:
                parent.replace(equation, _run(linear(equation), w))
    # Word stores a text box twice. Mammoth reads the fallback, so the other must not be counted in any list.
    for fallback in list(root.iter(FALLBACK)):
        for choice in fallback.itersiblings(preceding=True):
            del choice[:]
    for hidden in list(root.iterfind(f".//{w.r}/{w.rPr}/{w.vanish}")):
        if hidden.get(w.val) not in ("0", "false"):
            etree.strip_elements(next(hidden.iterancestors(w.r)), w.t)
            draft.warnings.append("Hidden text was left out.")


def _highlights(root: Element, w: Dialect) -> set[str]:
    """Shading counts as one too."""
    for shading in list(root.iterfind(f".//{w.r}/{w.rPr}/{w.shd}")):
        if re.fullmatch(r"(?i)(?!f{6})[\da-f]{6}", fill := shading.get(w.fill, "")):
            shading.addnext(etree.Element(w.highlight, {w.val: fill}))
    return {colour for each in root.iter(w.highlight) if (colour := each.get(w.val, "")).isalnum()}


def _css(colour: str) -> str:
    return f"#{colour}" if re.fullmatch(r"(?i)[\da-f]{6}", colour) else {"green": "lime"}.get(colour, colour)


def _run(text: str, w: Dialect) -> Element:
    run = etree.Element(w.r)
    set_text(etree.SubElement(run, w.t), text)
    return run


def _without_switches(link: re.Match[str]) -> str:
    """Mammoth leaves a field's switches in its address. The switch `l` gives the fragment."""
    address = link[1]
    if "&quot; \\" in address:
        address = address.replace("&quot; \\l &quot;", "#").partition("&quot;")[0]
    return f'<a href="{address}"'


def _recognise_tasks(bullets: List) -> None:
    """Word has no task lists. People, and our own export, type a box before each item."""
    openings: list[Text] = []
    for item in bullets.items:
        match item:
            case [Paragraph(inlines=[Text() as opening, *_]), *_] if opening.text[:2] in _CHECKED_BY_OPENING:
                openings.append(opening)
            case _:
                return
    bullets.checked = [_CHECKED_BY_OPENING[opening.text[:2]] for opening in openings]
    for opening in openings:
        opening.text = opening.text[2:]


def _restored(blocks: list[Block], traits: list[Traits]) -> list[Block]:
    joined: list[Block] = []
    for block in nest(entry for each in blocks for entry in _entries(each, traits)):
        match joined[-1:], block:
            case [Quote() as last], Quote():
                last.blocks += block.blocks
            case [Code() as last], Code():
                last.text += f"\n{block.text}"
            case _:
                joined.append(block)
    return joined


def _entries(block: Block, traits: list[Traits]) -> Iterator[Block | Item | Continuation]:
    if isinstance(block, Paragraph):
        yield from _paragraph(block, _traits_of(block, traits))
        return
    if isinstance(block, List):  # Mammoth makes no other list than that of the notes.
        yield from notes_section((str(number), _restored(item, traits)) for number, item in enumerate(block.items, 1))
        return
    for cell in (cell for row in block.rows for cell in row) if isinstance(block, Table) else ():
        opening = [_traits_of(first, traits) for first in cell.blocks[:1] if isinstance(first, Paragraph)]
        cell.is_header = cell.is_header or any(each.purpose == "header" for each in opening)
        cell.blocks = _restored(cell.blocks, traits)
    yield block


def _traits_of(paragraph: Paragraph, traits: list[Traits]) -> Traits:
    """Paragraphs that a tracked change has joined have several tags."""
    tags = _TAG.findall(paragraph.text)
    return traits[int(tags[-1])] if tags else Traits()


def _paragraph(paragraph: Paragraph, traits: Traits) -> Iterator[Block | Item | Continuation]:
    for text in (inline for inline in paragraph.inlines if isinstance(inline, Text)):
        is_way_back = text.text == "↑" and text.marks.href.startswith("#")  # Mammoth ends each note with one.
        text.text = "" if is_way_back else _TAG.sub("", text.text)
        if text.marks.href.startswith("#"):  # It leads to a bookmark or a note, and the editor has no anchors.
            text.marks = replace(text.marks, href="")
    paragraph.inlines = [inline for inline in paragraph.inlines if not isinstance(inline, Text) or inline.text]
    paragraph.align, paragraph.level, number = traits.align, traits.level, traits.number
    is_listed = number and (number.format == "bullet" or _SIMPLE_LABEL.fullmatch(number.label))
    if number and is_listed and not traits.level:
        numerals = "" if number.format == "bullet" else _NUMERALS.get(number.format, "1")
        yield Item(paragraph, depth=traits.depth, numerals=numerals, number=number.value if numerals else None)
    elif traits.purpose == "code":
        yield Code(paragraph.text)
    elif paragraph.is_blank:
        yield from [Rule()] if traits.purpose == "rule" else []
    else:
        # No HTML list shows "2.1" or "Article 3", and other clauses cite these numbers.
        paragraph.inlines[:0] = [Text(f"{number.label} ")] if number and number.label.strip() else []
        is_in_item = traits.purpose == "continuation" or (number and number.depth and not traits.level)
        block = Quote([paragraph]) if traits.purpose == "quote" else paragraph
        yield Continuation(block, traits.depth) if is_in_item else block
