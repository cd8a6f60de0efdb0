"""The LaTeX that bibliographies use, as plain text. A bare % is a percent sign, as exporters write it."""

import re
import unicodedata

_ACCENTS = dict(
    zip(
        "`'^~=u.\"rHvdck",
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328",
        strict=True,
    )
)
_NAMED = (
    "ss ß o ø O Ø l ł L Ł ae æ AE Æ oe œ OE Œ aa å AA Å i ı pm ± times × le ≤ leq ≤ ge ≥ geq ≥ sim ~ approx ≈ lambda λ "
    "textendash – textemdash — textless < textgreater > textdegree ° textquoteright ’ textquotesingle ' ldots … "
    "LaTeX LaTeX TeX TeX"
)
_SIGNS = dict(zip(_NAMED.split()[::2], _NAMED.split()[1::2], strict=True))
_ACCENTED = re.compile(r"\\([`'^~=.\"]|[urHvdck](?=[\s{]))\s*\{?(?:\\([ij])\b ?|([A-Za-z]))")
_TOKEN = re.compile(r"\\([A-Za-z]+) ?|\\(.)|---?|``|''|[{}~$]", re.DOTALL)
_LIGATURES = {"--": "–", "---": "—", "``": "“", "''": "”", "~": " "}


def plain_text(latex: str) -> str:
    text = _ACCENTED.sub(lambda found: (found[2] or found[3]) + _ACCENTS[found[1]], latex)
    return " ".join(_TOKEN.sub(_plain, text).split())


def _plain(token: re.Match[str]) -> str:
    if name := token[1]:
        return _SIGNS.get(name) or _greek(name)
    if sign := token[2]:
        return sign if sign in "&%$#_{}" else "" if sign in "-/" else " "
    return _LIGATURES.get(token[0], "")


def _greek(name: str) -> str:
    """Any other command is formatting: it goes, and its argument stays."""
    try:
        return unicodedata.lookup(f"GREEK {'CAPITAL' if name[0].isupper() else 'SMALL'} LETTER {name.upper()}")
    except KeyError:
        return ""
