"""A search's syntax: phrases, AND, OR, NOT, brackets, fields and prefixes."""

import re
from dataclasses import dataclass

from attestary.domain.errors import Malformed
from attestary.domain.library.terms import STOP_WORDS, stem
from attestary.domain.words import words_of

SHORTEST_PREFIX = 2
DEEPEST = 12

_FIELD_NAMES = {
    "title": "title ti",
    "abstract": "abstract ab",
    "title abstract": "tiab",
    "author": "author authors au",
    "journal": "journal source ta",
    "topic": "topic keyword keywords kw mesh mh",
    "year": "year dp",
    "type": "type pt",
}
_FIELDS = {name: field for field, names in _FIELD_NAMES.items() for name in names.split()}
_FIELD = f"(?i:{'|'.join(_FIELDS)})"
_TOKEN = re.compile(
    rf"""(?P<field>{_FIELD}):(?=\S) | (?P<mark>[()]|(?:AND|OR|NOT)(?![^\s()"]))
    | (?:"(?P<phrase>[^"]*)" | (?P<word>[^\s()"\[]+)) (?:\s*\[(?P<tag>{_FIELD})\])? | \S""",
    re.VERBOSE,
)
_SIGNS = re.compile(rf'\b(?:AND|OR|NOT)\b|"|\w\*(?!\w)|\b{_FIELD}:\S|\[{_FIELD}\]')
_ASKING = re.compile(
    r"""\?["')]*(?:\s|$)|^\W*(?<!["(])(?i:what|which|who|whom|whose|when|where|why|how|is|are|was|were|do|does|did|can|
    could|should|would|will|has|have|i|we|my|please|tell|explain|hi|hello)[,'’\s]\s*(?!(?:AND|OR|NOT)\b)""",
    re.VERBOSE,
)
_QUOTATION_MARKS = str.maketrans("“”„«»", '"""""')
_YEARS = re.compile(r"\s*([12][0-9]{3})(?:\s*(?:[-–:]|\.\.)\s*([12][0-9]{3}))?\s*")
# A stem may be shorter than a prefix of its word, as "vaccin" is than "vaccinat".
_ENDINGS = ("", "e", "y", "s", "d", "n", "g", "l", "ed", "on", "ng", "al", "ty", "ion", "ing", "ity", "tion", "ation")


@dataclass(frozen=True)
class Phrase:
    """One term, or several in a row."""

    terms: tuple[str, ...]
    field: str = ""
    is_open: bool = False  # Its last term is only the start of one.


@dataclass(frozen=True)
class Facet:
    kind: str
    values: tuple[str | int, ...]


@dataclass(frozen=True)
class AllOf:
    parts: tuple["Condition", ...]
    without: tuple["Condition", ...] = ()


@dataclass(frozen=True)
class AnyOf:
    parts: tuple["Condition", ...]


Condition = Phrase | Facet | AllOf | AnyOf


def condition_in(query: str) -> Condition | None:
    """None for plain words: a question, a text without syntax, or one whose syntax does not parse."""
    query = query.translate(_QUOTATION_MARKS)
    if not _SIGNS.search(query) or _is_prose(re.sub(r'"[^"]*"', '""', query)):
        return None
    try:
        return parse(query)
    except Malformed:
        return None


def parse(query: str) -> Condition:
    parser = _Parser(query.translate(_QUOTATION_MARKS))
    condition = parser.any_of(field="", depth=0)
    if parser.tokens:
        raise _faulty("a bracket closes that was never opened")
    if condition is None:
        raise _faulty("it has no word to look for")
    return condition


def years_in(text: str) -> range:
    if not (found := _YEARS.fullmatch(text)):
        raise Malformed("invalid_query", "`year` must be a year, or a range such as 2018-2023.")
    first, last = sorted((int(found[1]), int(found[2] or found[1])))
    return range(first, last + 1)


def sought(condition: Condition) -> list[Phrase]:
    """The phrases that a hit may have, and is ranked by."""
    if isinstance(condition, AllOf | AnyOf):
        return [phrase for part in condition.parts for phrase in sought(part)]
    return [condition] if isinstance(condition, Phrase) else []


def suits_a_passage(condition: Condition) -> bool:
    """A passage has no fields, and what it lacks its article may have."""
    if isinstance(condition, AllOf | AnyOf):
        return not (isinstance(condition, AllOf) and condition.without) and all(map(suits_a_passage, condition.parts))
    return not (isinstance(condition, Phrase) and condition.field)


def _is_prose(unquoted: str) -> bool:
    """It asks, or it has more of the small words of a sentence than a query of so many parts would."""
    operators = re.findall(r"\b(?:AND|OR|NOT)\b", unquoted)
    small_words = sum(word in STOP_WORDS for word in words_of(unquoted)) - len(operators)
    is_punctuated = re.search(r"[,;]\s|\.\s*$", unquoted)
    if unquoted.isupper() and '"' not in unquoted:  # Then AND is written as any word is.
        return bool(small_words or is_punctuated or _ASKING.search(unquoted))
    is_only_quoting = not _SIGNS.search(unquoted.replace('"', ""))
    return bool(_ASKING.search(unquoted) or (is_punctuated and is_only_quoting)) or small_words > len(operators) + 2


class _Parser:
    """NOT binds tightest, and then AND, which words side by side imply. A part of only stop words is passed over."""

    def __init__(self, query: str) -> None:
        self.tokens = list(_TOKEN.finditer(query))

    def any_of(self, field: str, depth: int) -> Condition | None:
        parts = [self._all_of(field, depth)]
        while self._take("OR"):
            parts.append(self._all_of(field, depth))
        kept = tuple(filter(None, parts))
        return AnyOf(kept) if len(kept) > 1 else next(iter(kept), None)

    def _all_of(self, field: str, depth: int) -> Condition | None:
        parts: list[Condition] = []
        without: list[Condition] = []
        while True:
            group = without if self._take("NOT") else parts
            if operand := self._operand(field, depth):
                group.append(operand)
            if not self._take("AND") and (not self.tokens or self.tokens[0]["mark"] in ("OR", ")")):
                return AllOf(tuple(parts), tuple(without)) if without or len(parts) > 1 else next(iter(parts), None)

    def _operand(self, field: str, depth: int) -> Condition | None:
        if depth > DEEPEST:
            raise _faulty(f"it nests deeper than {DEEPEST} levels")
        if not self.tokens:
            raise _faulty("it ends where a word should follow")
        token = self.tokens.pop(0)
        if token["field"]:
            return self._operand(_FIELDS[token["field"].lower()], depth + 1)
        if token["mark"] == "(":
            inner = self.any_of(field, depth + 1)
            if not self._take(")"):
                raise _faulty("a bracket is never closed")
            return inner
        if (text := token["phrase"] or token["word"]) is None:
            raise _faulty(f"{token[0]} stands where a word should")
        return _leaf(text, _FIELDS[token["tag"].lower()] if token["tag"] else field)

    def _take(self, mark: str) -> bool:
        is_next = bool(self.tokens) and self.tokens[0]["mark"] == mark
        del self.tokens[:is_next]
        return is_next


def _leaf(text: str, field: str) -> Condition | None:
    if field in ("year", "type"):
        return Facet(field, tuple(years_in(text)) if field == "year" else (text,))
    words = words_of(text, with_letters=False)
    prefix = words.pop() if words and text.endswith("*") else ""
    terms = tuple(stem(word) for word in words if word not in STOP_WORDS)
    if prefix:
        if len(prefix) < SHORTEST_PREFIX:
            raise _faulty(f"a prefix needs {SHORTEST_PREFIX} letters")
        stems = sorted({one for ending in _ENDINGS if not (one := stem(prefix + ending)).startswith(prefix)})
        whole = (Phrase((*terms, one), field) for one in stems)
        return AnyOf((Phrase((*terms, prefix), field, is_open=True), *whole))
    if field == "author" and len(terms) > 1:  # Sources differ in a name's order, and in how much of it they give.
        return AllOf(tuple(Phrase((term,), field) for term in [term for term in terms if len(term) > 2] or terms))
    return Phrase(terms, field) if terms else None


def _faulty(cause: str) -> Malformed:
    return Malformed("invalid_query", f"The query cannot be read as syntax: {cause}.")
