"""When different letters are the same words: by spacing, by hyphens, or by a slip of OCR."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher
from functools import lru_cache

from attestary.domain.files.page_text import Origin
from attestary.domain.library.terms import STOP_WORDS, stem
from attestary.domain.quotations.words import Word

LONG_WORD = 8  # It may have two wrong letters, where a shorter one may have one.

# No two digits are alike in either table, so no slip turns a number into another.
_TWINS = str.maketrans({**dict.fromkeys("I1|![]", "l"), "0": "o", "5": "s", "m": "rn", "w": "vv"})
# Tesseract's English has none of these signs, and is sure of what it puts in their place.
_UNKNOWN_SIGNS = str.maketrans("±≤≥αβγμ", "+<>abyu")
_IN_BOTH_CASES = re.compile(r"^([A-Z])(?=[a-z])(?i:\1)")  # Unsure of a letter's case, it may give both: "Pp".
_LOOKALIKES = str.maketrans(
    {**dict.fromkeys("i1|![]jtf", "l"), "0": "o", "5": "s", "$": "s", "8": "b", "h": "b", "c": "e", "u": "n", "y": "v"}
    | {"m": "rn", "w": "vv", "d": "el", ",": "."}
)


@lru_cache(maxsize=30_000)
def shape_of(key: str) -> str:
    """Words that OCR may confuse have the same shape."""
    return key.translate(_UNKNOWN_SIGNS).translate(_LOOKALIKES)


def reads_as(quoted: Sequence[Word], seen: Sequence[Word], origin: Origin) -> bool:
    """Whether the page's words `seen` are the `quoted` ones."""
    wanted, found = _joined(quoted), _joined(seen)
    if wanted == found:
        # "Notable" is not "not able", unless a hyphen or a scanner has split it.
        is_split = origin != "text" or any(word.is_broken for word in (*quoted[:-1], *seen[:-1]))
        return is_split or _negations(quoted) == _negations(seen)
    if _twin(quoted) == _twin(seen):  # Even a text may have come from OCR.
        return True
    if origin == "text" or (wanted in STOP_WORDS and found in STOP_WORDS):
        return False
    if wanted.translate(_UNKNOWN_SIGNS) == found:
        return True
    is_doubtful = any(word.is_doubtful for word in seen)
    if shape_of(wanted) == shape_of(found):
        return is_doubtful or origin == "scan"
    if is_doubtful and _IN_BOTH_CASES.sub(r"\1", _joined(seen, as_written=True)).casefold() == wanted:
        return True
    if not is_doubtful or _negations(quoted) != _negations(seen) or any(word.is_number for word in quoted):
        return False
    # Across a space, a letter more or less could be a whole word.
    return (len(quoted) == len(seen) or len(wanted) == len(found)) and _is_misspelt(wanted, found)


def is_speck(word: Word) -> bool:
    """Dirt, or a bullet, that OCR took for a letter or two."""
    return word.is_doubtful and len(word.key) <= 2 and not (word.key in STOP_WORDS or word.is_number)


def _is_misspelt(wanted: str, found: str) -> bool:
    """Another ending, or another prefix, makes another word: "prizes", "atypical", "decrease"."""
    shorter, longer = sorted((wanted, found), key=len)
    if len(longer) < 3 or stem(wanted) == stem(found) or longer == f"a{shorter}" or found in STOP_WORDS:
        return False
    steps = SequenceMatcher(None, wanted, found).get_opcodes()
    wrong = sum(max(i2 - i1, j2 - j1) for kind, i1, i2, j1, j2 in steps if kind != "equal")
    return wrong <= (2 if len(wanted) >= LONG_WORD and wanted[0] == found[0] else 1)


def _joined(words: Sequence[Word], *, as_written: bool = False) -> str:
    """Two numbers stay two."""
    parts = (
        " " * (at > 0 and word.is_number and words[at - 1].is_number) + (word.written if as_written else word.key)
        for at, word in enumerate(words)
    )
    return "".join(parts)


def _twin(words: Sequence[Word]) -> str:
    return _joined(words, as_written=True).replace("I", "l").replace("’", "'").casefold().translate(_TWINS)


def _negations(words: Sequence[Word]) -> int:
    return sum(word.is_negation for word in words)
