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

# A pattern for "et al." in the languages that part words by spaces.
ET_AL = (
    r"(?:\[et al\.\]|(?:\bet\.? ?al(?:l|ii)?|et al|& al|and \d{0,3} ?others|\bet coll?(?:ab)?|\bu\. ?a|\be\.a|\bи др"
    r"|\b(?:dkk|vd|ve (?:ark|diğerleri)|[mo]\. ?fl|ym|i in|idr|a kol|y (?:otros|cols)|e (?:outros|cols?|colaboradores)"
    r"|und Kollegen))\b\.?)"
)

EAST_ASIAN = "\u3041-\u30fa\u30fc\u3005\u3400-\u9fff\uac00-\ud7a3"  # Kana, Han and Hangul, for a character class.
IS_EAST_ASIAN = re.compile(f"[{EAST_ASIAN}]")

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


def east_asian_forms(name: str) -> set[str]:
    """A list prints the whole name with no space, and a Japanese citation only the family name at its start."""
    return {name, *(name[:length] for length in range(1, min(len(name), 4)))} if IS_EAST_ASIAN.match(name) else set()


@lru_cache(maxsize=4096)
def keys_in(text: str) -> frozenset[str]:
    return frozenset(map(key_of, WORD.findall(text.replace("’", "'"))))
