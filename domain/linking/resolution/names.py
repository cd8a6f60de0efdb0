"""Finds a work's authors in the raw text of an entry."""

import re
from collections.abc import Iterable, Sequence

from attestary.domain.linking.resolution.words import FUNCTION_WORDS, Word, occurrences, terms_of
from attestary.domain.linking.resolution.works import Name

_PARTICLES = frozenset({"al", "da", "de", "del", "den", "der", "di", "dos", "du", "el", "la", "le", "van", "von"})
_BYLINE_WORDS = frozenset({"ed", "editor", "editors", "eds", "forthcoming", "jr", "others", "press", "retracted", "sr"})
_SPELT_UMLAUT = re.compile(r"(?<=[aou])e")


def is_led_by(creators: Sequence[Name], words: Sequence[Word]) -> bool:
    """Whether the entry opens with the first author. Catalogs list a consortium before or after its members."""
    people = [name for name in creators if not name.is_organisation]
    organisations = [name for name in creators if name.is_organisation]
    return any(_opens_with_organisation(name, words) for name in organisations) or (
        bool(people) and _opens_with_person(people[0], words)
    )


def is_same_surname(one: str, other: str) -> bool:
    return _surname_parts(one) == _surname_parts(other)


def strangers(creators: Iterable[Name], words: Sequence[Word]) -> list[Word]:
    """The words of an author list that name none of these creators."""
    known, initials = {*FUNCTION_WORDS, *_PARTICLES, *_BYLINE_WORDS}, set()
    for name in creators:
        family, given = terms_of(name.family), terms_of(name.given)
        known |= {_plain(term) for term in (*family, *given, "".join(family), "".join(given))}
        initials |= {term for term in given if len(term) == 1}
    return [
        word
        for word, following in zip(words, [*words[1:], None], strict=False)
        if not (word.is_initials or _plain(word.text) in known or _is_spelt_out(word, following, initials))
    ]


def _is_spelt_out(word: Word, following: Word | None, initials: set[str]) -> bool:
    """A given name of which the catalog has only the initial. A surname would be followed by initials."""
    return word.text[0] in initials and not (following and following.is_initials)


def _opens_with_organisation(name: Name, words: Sequence[Word]) -> bool:
    title = re.sub(r"^the\s+|\s*\(.*", "", name.family, flags=re.IGNORECASE)
    acronym = "".join(term[0] for term in terms_of(title) if term not in FUNCTION_WORDS)
    opening = words[1:] if words and words[0].text == "the" else words
    return any(span.start == 0 for form in (title, acronym) for span in occurrences(form, opening))


def _opens_with_person(name: Name, words: Sequence[Word]) -> bool:
    surnames = _surname_parts(name.family) | {_plain("".join(terms_of(name.family)))}
    initials = {term[0] for term in terms_of(name.given)}
    for position, word in enumerate(words):
        if position and (word.text == "and" or re.search("[,;&]", word.gap)):
            return False
        if {_plain(word.text), _plain("".join(each.text for each in words[position : position + 2]))} & surnames:
            return True
        if not (word.is_initials or word.is_number or word.text in _PARTICLES or word.text[0] in initials):
            return False
    return False


def _surname_parts(surname: str) -> set[str]:
    terms = terms_of(surname)
    return {_plain(term) for term in terms if len(term) > 1 and term not in (*_PARTICLES, "the")} or set(terms)


def _plain(term: str) -> str:
    """Müller is also written Mueller."""
    return _SPELT_UMLAUT.sub("", term)
