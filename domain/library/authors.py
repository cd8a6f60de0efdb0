"""Authors' names, as exports list them and as citations need them."""

import re
from typing import NamedTuple

from attestary.domain.library.terms import STOP_WORDS

_SUFFIX = re.compile(r"(?:Jr|Sr|II|III|IV|2nd|3rd)\.?")
_NOT_OF_THE_NAME = re.compile(r"\s*\((?:\d{6,}|[^()\s]+@[^()\s]+)\)|,\s*null$")  # An index's id, an address, a gap.
_FULL_STOP = re.compile(r"(?<=[^,] [A-Z])\.$|(?<=[A-Z]{2})\.$")  # That of a list, after initials without any.
_OF_A_BODY = re.compile(
    r"(?i)\b(?:of|for|on|the|and|group|consortium|committee|team|society|association|collaborat\w+|investigators|"
    r"organi[sz]ation|institute|university|council|network|agency|department|cent(?:er|re)s?|inc|ltd)\b|&"
)


class Name(NamedTuple):
    family: str  # Or the whole name of a body.
    given: str = ""


def authors_in(text: str) -> list[str]:
    """Between names there may be `;`, `|`, `and`, a new line, or only a comma."""
    lists = re.split(r"[;|]|(?<!\band)\n(?!\s*and\b)", text)
    return [name for part in lists for piece in _cut_at_and(" ".join(part.split())) for name in _cut_at_commas(piece)]


def tidy_name(name: str) -> str:
    return re.sub(r",(?=[^\s\d])", ", ", _NOT_OF_THE_NAME.sub("", name)).strip(" ,")


def name_parts(name: str) -> Name:
    """Of "Curie, Marie", "Curie MS" or "Marie Curie"."""
    family, comma, given = name.partition(",")
    if comma and not (_OF_A_BODY.search(family) and " " in family):
        return Name(family.strip(), given.strip())
    words = name.split()
    if len(words) < 2 or comma:
        return Name(name)
    if initials := next((at for at in range(1, len(words)) if _are_initials(" ".join(words[at:]))), 0):
        return Name(" ".join(words[:initials]), " ".join(words[initials:]))
    if _OF_A_BODY.search(name):
        return Name(name)
    start = next((at for at, word in enumerate(words) if at and word.islower()), len(words) - 1)  # As of "van Dijk".
    return Name(" ".join(words[start:]), " ".join(words[:start]))


def _cut_at_and(text: str) -> list[str]:
    """But not in "Centers for Disease Control and Prevention"."""
    parts = re.split(r",? (?:and|&) ", text)
    if len(parts) == 2 and "," in parts[0] and "," not in parts[1] and _is_personal(parts[1]):
        return [", ".join(parts)] if len(_cut_at_commas(", ".join(parts))) > 2 else parts
    is_list = all("," in part for part in parts) or all(map(_is_personal, parts))
    return parts if is_list or sum("," in part for part in parts) > 1 else [text]


def _is_personal(text: str) -> bool:
    words = text.split()
    return len(words) > 1 and not any(word in STOP_WORDS for word in words) and not _OF_A_BODY.search(text)


def _cut_at_commas(text: str) -> list[str]:
    """Only if that leaves whole names, as "Curie M, Joliot F." does and "Joliot Curie, Irène" does not."""
    names: list[str] = []
    for part in filter(None, map(str.strip, text.split(","))):
        if names and (_are_initials(part) or _SUFFIX.fullmatch(part)):
            names[-1] += f", {part}"
        elif part.rstrip(".") != "et al":
            names.append(part)
    with_initials = [name for name in names if " " in name and any(map(_are_initials, name.split()))]
    is_list = len(with_initials) >= 2 or (len(names) > 2 and all(map(_is_personal, names)))
    if not is_list and len(names) > 1:
        return [text]
    return [_FULL_STOP.sub("", name) for name in names] if text.count(".") == 1 else names


def _are_initials(text: str) -> bool:
    pieces = re.split(r"[\s.‐-]+", text.strip(" ."))
    return text.isupper() and all(piece.isalpha() and len(piece) <= (4 if len(pieces) == 1 else 1) for piece in pieces)
