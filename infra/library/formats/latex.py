"""The LaTeX that bibliographies use, as plain text. A command that is not known stays as it was typed."""

import re
import unicodedata
from contextlib import suppress
from typing import Any

from pylatexenc import latex2text, latexwalker, macrospec

from attestary.domain.library.markup import raised

_GREEK = {unicodedata.name(letter).split()[-1].lower(): letter for letter in "αβγδεζηθικλνξπρστυφχψω"} | {"lambda": "λ"}
# Those that the library lacks, or gives otherwise than a bibliography means them.
_NAMED = r"""
textmu µ upmu µ textless < textgreater > lt < gt > ne ≠ sim ~ degree ° textminus − mathplus + pounds £ euro € S § P ¶
copyright © ddag ‡ textbar | slash / textquotesingle ' textquotedbl " textasciicircum ^ textasciitilde ~
textbackslash \ textunderscore _ textbraceleft { textbraceright } LaTeX LaTeX TeX TeX
"""
_SIGNS = {
    **dict(zip(_NAMED.split()[::2], _NAMED.split()[1::2], strict=True)),
    **{prefix + name: letter for prefix in ("text", "up") for name, letter in _GREEK.items()},
    **{name: f"{name} " for name in ("log", "ln", "exp", "min", "max", "sin", "cos")},
    **dict.fromkeys(("space", "newline", "par"), " "),
}
_STYLES = "em it bf sc rm tt sf sl itshape bfseries scshape upshape relax protect small"
_STYLES += " displaystyle left right noindent / - @"
_WRAPPERS = (
    "textsubscript textsuperscript texttt textsf textup textnormal mbox hbox operatorname url mkbibemph NoCaseChange"
)
_QUOTES = ("enquote", "mkbibquote")

_MARKUP = re.compile(r"[\\$]")
_LIGATURES = {"---": "—", "--": "–", "``": "“", "''": "”", "~": " ", "{": "", "}": ""}
_LIGATURE = re.compile("|".join(map(re.escape, _LIGATURES)))
# Exporters write %, & and a price's $ bare. As in pandoc, no space follows a formula's first $ or precedes its last.
_BARE = re.compile(r"\\.|\$\$?(?:[^\s$](?:[^$]*[^\s$\\])?\$\$?(?!\d)|[^$]*?[\\^_][^$]*?(?<!\\)\$)|[%&$]")
_DEGREES = re.compile(r"\^\s*(?:\{\s*\\circ\s*\}|\\circ\b)")
_POWER = re.compile(r"(?<!\\)\^(?:\{([-+\d]+)\}|(\d))")


def _contexts() -> tuple[Any, Any]:
    parsing, writing = latexwalker.get_default_latex_context_db(), latex2text.get_default_latex_context_db()
    taking_one = [macrospec.MacroSpec(name, "{") for name in (*_WRAPPERS.split(), *_QUOTES)]
    parsing.add_context_category("ours", macros=[*taking_one, macrospec.MacroSpec("href", "{{")], prepend=True)
    texts = {
        **_SIGNS,
        **dict.fromkeys(_STYLES.split(), ""),
        **dict.fromkeys(_WRAPPERS.split(), "%s"),
        **dict.fromkeys(_QUOTES, "“%s”"),
    }
    macros = [latex2text.MacroTextSpec(name, text) for name, text in texts.items()]
    writing.add_context_category("ours", macros=macros, prepend=True)
    return parsing, writing


_PARSING, _WRITING = _contexts()


class _PlainText(latex2text.LatexNodes2Text):  # type: ignore[misc]
    def macro_node_to_text(self, node: Any) -> str:
        if self.latex_context.get_macro_spec(node.macroname) is None or node.macroname.startswith("cite"):
            return f"{node.latex_verbatim()} "
        text = str(super().macro_node_to_text(node))
        return (raised(text) or text) if node.macroname == "textsuperscript" else text


def plain_text(latex: str) -> str:
    if not _MARKUP.search(latex):  # Most values are so, and parsing is slow.
        return " ".join(_LIGATURE.sub(lambda found: _LIGATURES[found[0]], latex).split())
    source = _BARE.sub(lambda found: found[0] if len(found[0]) > 1 else f"\\{found[0]}", latex)
    source = _POWER.sub(lambda found: raised(found[1] or found[2]) or found[0], _DEGREES.sub("°", source))
    with suppress(Exception):  # The library has no one kind of error for a command that lacks its arguments.
        nodes, _, _ = latexwalker.LatexWalker(source, _PARSING).get_latex_nodes()
        latex = _PlainText(_WRITING).nodelist_to_text(nodes)
    return " ".join(latex.split())
