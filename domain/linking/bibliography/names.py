"""Names reduced to what stays the same when two people type them."""

import re
import unicodedata
from functools import lru_cache

PARTICLES = frozenset(
    re.split(" ", "al bin d da dal das de degli dei del della den der des di do dos du el la le ten ter van von zu zur")
)
# Letters joined by hyphens or apostrophes. Accents may be typed as separate combining marks.
# A lost space, as in "fromSmith", still leaves two words.
WORD = re.compile(
    r"[a-z]{2,12}(?=[A-Z])|[A-Z][a-z]{8,30}(?=[A-Z])|[^\W_][\w\u0300-\u036f\u00ad]*(?:['-][^\W_][\w\u0300-\u036f]*)*"
)

_UNDECOMPOSABLE = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "æ": "ae", "œ": "oe", "ı": "i"})
_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_NOT_A_LETTER = re.compile(r"[\W_]+")


@lru_cache(maxsize=8192)
def key_of(name: str) -> str:
    """Without case, accents, spaces or punctuation."""
    name = name.casefold()
    if not name.isascii():
        name = unicodedata.normalize("NFKD", name.translate(_UNDECOMPOSABLE))
    return _NOT_A_LETTER.sub("", name)


def spellings(name: str) -> set[str]:
    """Müller is cited as Muller and as Mueller."""
    return {key_of(name)} if name.isascii() else {key_of(name), key_of(name.lower().translate(_SPELLED_OUT))}


def slips(key: str) -> set[str]:
    """Two keys share a slip when one mistyped, dropped or swapped letter explains their difference."""
    return {key, *(key[:at] + key[at + 1 :] for at in range(len(key)))} if 4 <= len(key) <= 30 else {key}
