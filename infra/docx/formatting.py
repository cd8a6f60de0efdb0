"""Run properties, set in the order that the schema demands."""

from copy import copy

from lxml import etree

from attestary.domain.linking.amendments import StyledText
from attestary.domain.linking.edits import Look
from attestary.infra.docx.markup import Dialect, Element, set_text

# CT_RPr. Extensions from other namespaces come after these, and w:rPrChange last of all.
_SEQUENCE = (
    "rStyle rFonts b bCs i iCs caps smallCaps strike dstrike outline shadow emboss imprint noProof snapToGrid vanish "
    "webHidden color spacing w kern position sz szCs highlight u effect bdr shd fitText vertAlign rtl cs em lang "
    "eastAsianLayout specVanish oMath"
)
_RANK = {name: rank for rank, name in enumerate(_SEQUENCE.split())}


def apply_look(run: Element, look: Look, w: Dialect) -> None:
    if look.colour:
        digits = look.colour.lstrip("#").upper()
        colour = run_property(run, "color", w)
        colour.attrib.clear()  # A theme colour would win over ours.
        colour.set(w.val, digits if len(digits) == 6 else "".join(digit * 2 for digit in digits))
    if look.font:
        fonts = run_property(run, "rFonts", w)
        for script, theme in ((w.ascii, w.asciiTheme), (w.hAnsi, w.hAnsiTheme)):
            fonts.set(script, look.font)
            fonts.attrib.pop(theme, "")


def new_run(content: StyledText, model: Element, w: Dialect) -> Element:
    """A run in the typeface, size and language of the model, with its own emphasis."""
    run = model.makeelement(w.r)
    if (properties := model.find(w.rPr)) is not None:
        kept = (w.rFonts, w.sz, w.szCs, w.lang, w.noProof)
        etree.SubElement(run, w.rPr).extend(map(copy, properties.iterchildren(*kept)))
    for name, is_on in (("b", content.bold), ("i", content.italic), ("smallCaps", content.small_caps)):
        if is_on:
            run_property(run, name, w)
    if content.superscript or content.subscript:
        run_property(run, "vertAlign", w).set(w.val, "superscript" if content.superscript else "subscript")
    set_text(etree.SubElement(run, w.t), content.text)
    return run


def run_property(run: Element, name: str, w: Dialect) -> Element:
    properties = next(run.iterchildren(w.rPr), None)
    if properties is None:
        properties = run.makeelement(w.rPr)
        run.insert(0, properties)
    tag = getattr(w, name)
    position = 0
    for at, child in enumerate(properties, 1):
        if child.tag == tag:
            return child
        if _RANK.get(str(child.tag).removeprefix(f"{{{w.namespace}}}"), len(_RANK)) < _RANK[name]:
            position = at
    element = properties.makeelement(tag)
    properties.insert(position, element)
    return element
