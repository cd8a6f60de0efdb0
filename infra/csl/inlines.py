"""Reads the entries of a bibliography out of pandoc's JSON syntax tree."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from msgspec.structs import replace

from attestary.domain.linking.amendments import StyledText

Node = dict[str, Any]

_EFFECTS = {
    "Emph": "italic",
    "Strong": "bold",
    "Superscript": "superscript",
    "Subscript": "subscript",
    "SmallCaps": "small_caps",
}
_QUOTES = {"SingleQuote": "‘’", "DoubleQuote": "“”"}
_BLOCK_SPANS = {"csl-block", "csl-indent", "csl-left-margin", "csl-right-inline"}


def entries(blocks: list[Node]) -> dict[str, tuple[StyledText, ...]]:
    """Each entry is a Div with the id "ref-" and the item's id, inside one Div for the bibliography."""
    found = {}
    for block in blocks:
        if block["t"] == "Div":
            (identifier, _, _), children = block["c"]
            if identifier.startswith("ref-"):
                found[identifier.removeprefix("ref-")] = _joined(_pieces(children, StyledText("")))
            else:
                found |= entries(children)
    return found


def _pieces(nodes: list[Node], look: StyledText) -> Iterator[StyledText]:
    for node in nodes:
        match node["t"], node.get("c"):
            case "Str", str(text):
                yield replace(look, text=text)
            case (("Space" | "SoftBreak" | "LineBreak"), _):
                yield replace(look, text=" ")
            case "Quoted", [quote, children]:
                opening, closing = (replace(look, text=mark) for mark in _QUOTES[quote["t"]])
                yield from (opening, *_pieces(children, look), closing)
            case (("Span" | "Link"), [[_, classes, _], children, *_]):
                if _BLOCK_SPANS.intersection(classes):
                    yield replace(look, text=" ")
                yield from _pieces(children, look)
            case kind, list(children) if kind in _EFFECTS:
                # Italics within italics are upright, as for a species in a book's title.
                effect = _EFFECTS[kind]
                yield from _pieces(children, replace(look, **{effect: not getattr(look, effect)}))
            case (("Para" | "Plain" | "Underline"), list(children)):
                yield from _pieces(children, look)


def _joined(pieces: Iterator[StyledText]) -> tuple[StyledText, ...]:
    """One run for each change of look, with no space doubled or at either end."""
    kept: list[StyledText] = []
    for piece in pieces:
        if piece.text.strip() or (piece.text and kept and kept[-1].text.strip()):
            kept.append(piece)
    if kept and not kept[-1].text.strip():
        kept.pop()
    runs = groupby(kept, key=lambda piece: replace(piece, text=""))
    return tuple(replace(look, text="".join(piece.text for piece in run)) for look, run in runs)
