"""What a mistyped word may have been."""

from difflib import get_close_matches
from string import ascii_lowercase

from attestary.domain.library.terms import stem
from attestary.domain.words import words_of

SHORTEST, LONGEST = 4, 24


def may_be_mistyped(word: str) -> bool:
    return SHORTEST <= len(word) <= LONGEST and word.isascii() and word.isalpha()


def one_slip_from(word: str) -> set[str]:
    """With a letter more, fewer or other, or with two changed about."""
    cuts = [(word[:at], word[at:]) for at in range(len(word) + 1)]
    fewer = {start + end[1:] for start, end in cuts}
    turned = {start + end[1::-1] + end[2:] for start, end in cuts}
    other = {start + letter + end[skip:] for start, end in cuts for letter in ascii_lowercase for skip in (0, 1)}
    return (fewer | turned | other) - {word}


def spelling_in(text: str, term: str, typed: str) -> str | None:
    """The text's word for the term, since a stem is often no word."""
    forms = sorted({word for word in words_of(text) if stem(word) == term})
    return next(iter(get_close_matches(typed, forms, n=1)), None)
