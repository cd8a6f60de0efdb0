"""Cuts and folds words, so that every search engine sees the same ones."""

import re
import unicodedata

LONGEST_WORD = 64

# Scripts that put no spaces between words are indexed by single characters and by pairs.
UNSPACED = "\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff"
_INDIC_SIGNS = "\u0900-\u0963\u0966-\u0dff"
WORD = re.compile(rf"[{UNSPACED}]+|(?:[^\W_{UNSPACED}]|[{_INDIC_SIGNS}])+")
_PLAIN_WORD = re.compile(f"([a-z0-9]{{1,{LONGEST_WORD}}})[a-z0-9]*")
IS_UNSPACED = re.compile(f"[{UNSPACED}]")
_ACCENTS = re.compile("[\u0300-\u036f\u00ad]")


def words_of(text: str, with_letters: bool = True) -> list[str]:
    if text.isascii():
        return _PLAIN_WORD.findall(text.lower())
    text = unicodedata.normalize("NFC", _ACCENTS.sub("", unicodedata.normalize("NFKD", text)))
    words: list[str] = []
    for word in WORD.findall(text.casefold()):
        if IS_UNSPACED.match(word):
            words += [word[at : at + 2] for at in range(len(word) - 1)]
            words += word if with_letters or len(word) == 1 else ""
        else:
            words.append(word[:LONGEST_WORD])
    return words
