"""What text in a symbol font shows. In Symbol, the file's "m" is the reader's "μ"."""

from functools import cache

from attestary.domain.errors import Unavailable

_FONTS = {name.lower(): name for name in ("Symbol", "Wingdings", "Wingdings 2", "Wingdings 3", "Webdings")}
_PRIVATE_USE = 0xF000


def symbol_text(font: str, text: str) -> str:
    """One character for each. Text in any other font is unchanged. For a w:sym, pass the character of its w:char."""
    name = _FONTS.get(font.strip().lower())
    return text.translate(_table(name)) if name else text


@cache
def _table(font: str) -> dict[int, int]:
    """Word stores a sign as its code in the private use area, or as the Windows-1252 letter with that code."""
    try:  # It is of the conversion extra, which the rest of this package does without.
        from mammoth.docx.dingbats import dingbats
    except ModuleNotFoundError:
        raise Unavailable("converter_missing", "Symbol fonts need Mammoth. Install attestary[conversion].") from None

    signs = {code: sign for (name, code), sign in dingbats.items() if name == font}
    table = {_PRIVATE_USE + code: sign for code, sign in signs.items()}
    for code, sign in signs.items():
        letter = bytes([code]).decode("cp1252", errors="ignore")
        if letter.strip():  # A no-break space is meant as one.
            table[ord(letter)] = sign
    return table
