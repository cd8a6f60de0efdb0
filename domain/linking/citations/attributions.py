"""The words before a date, read as the authors that a citation names."""

import re
from collections.abc import Container
from typing import NamedTuple

from attestary.domain.linking.bibliography.names import EAST_ASIAN, ET_AL, IS_EAST_ASIAN, PARTICLES, WORD, key_of

CONJUNCTIONS = frozenset({"and", "und", "et", "y", "e", "och", "og", "with", "dan", "ve", "en", "ja", "i", "и"})

_IN_AN_ORGANISATION = CONJUNCTIONS | {"of", "for", "on"}
_TAIL = re.compile(
    rf"(?P<others>[ ,]{{0,3}}(?:{ET_AL}|等人?|ら|ほか|他|외|등"
    r"|(?:and|&) (?:(?:his|her|their) )?(?:colleagues|co-?workers|co-?authors|collaborators|others)))?"
    r"(?:(?P<owner>'s?|(?<=s)')(?:(?: [\w-]{1,20}){1,4}(?= ?\())?)?"
    r"(?:,? \(?[Ee]ds?\.\)?)?(?P<comma>[”\"]?\.? ?,,?)?[”\"]?\.?\s{0,3}(?P<opener>[(\[] ?(?:(?:e\.g\.|see|cf\.),? ?)?)?"
    r"(?:\[?\d{4}(?:/|\] )|(?(others)in |(?!)))?$"  # "Roy et al. in 2020"
)
_BOUNDARY = re.compile(
    r"(?![a-zA-Z ,])(?:"  # This lets the search skip most characters at once.
    r"(?<![^\W\d])(?<! [A-Z]\.);|;(?! [A-ZÀ-Ý])"  # ABNT parts authors by semicolons: "(SILVA; COSTA, 2019)".
    rf"|[{EAST_ASIAN}]"
    r"|[:=^—\t\n\ufffc“”\"]|[(\[](?![A-Z][\w-]{1,12}[])])|(?<![A-Z]{2})[])]"
    r"|(?<=[a-z]{3})\. |(?:19|20)\d\d[a-z]?)"
)
_NOT_AUTHORS = re.compile(
    r"(?i)jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?"
    r"|nov(?:ember)?|dec(?:ember)?|spring|summer|autumn|fall|winter|in|since|from|until|by|before|after|during|between"
    r"|the|year|version|act|ad|ce|bc|bp|iso|no|fig|figure|table|copyright|census|wave|accessed|usa|uk|as|see|following|while|although|like"
)
_OPENS_A_SENTENCE = re.compile(
    r"however|moreover|further(?:more)?|thus|hence|also|indeed|first|second|third|later|here|likewise|\w{5,}ly"
)
_JOINED_IN_CHINESE = re.compile(r"(?<=[a-z])( ?)[和与及と](?= ?[A-Z])")
_EAST_ASIAN_JOINER = re.compile(r" ?[和与及と・·,&와과]? ?$")
_EAST_ASIAN_STRANGER = re.compile(
    rf"(?<=[(\[;])\s?([{EAST_ASIAN}]{{2,4}})(?:[ 和与及と・·,]{{1,3}}[{EAST_ASIAN}]{{2,4}})?$"
)
_MOST_WORDS = 30


class Word(NamedTuple):
    key: str
    text: str
    start: int

    @property
    def is_capitalised(self) -> bool:
        return not self.text.islower() and not self.text.replace("-", "").isdigit()

    @property
    def is_initial(self) -> bool:
        return len(self.key) == 1 and self.text.isupper()

    @property
    def is_initials(self) -> bool:
        return len(self.key) == 1 or (len(self.key) <= 3 and self.text.isupper())


class Attribution(NamedTuple):
    text: str  # What precedes the date. Offsets count from its start.
    words: tuple[Word, ...]
    others: bool  # "et al."
    narrative: bool  # The date has a bracket of its own: "Smith (2020)".
    comma: bool

    def start_of(self, first: int) -> int:
        """Where the name at that word begins, with its particles."""
        while first and self.words[first - 1].key in PARTICLES and self.gap_before(first) in ("", " "):
            first -= 1
        return self.words[first].start

    def gap_before(self, position: int) -> str:
        previous = self.words[position - 1]
        return self.text[previous.start + len(previous.text) : self.words[position].start]

    def first_name(self) -> int | None:
        """The word at which the names begin, judged by shape alone."""
        first = len(self.words) - 1
        if not self.words[first].is_capitalised or (not self.others and _NOT_AUTHORS.fullmatch(self.words[first].key)):
            return None
        if self.words[first].is_initial and not self.others:
            return None  # The end of a reference's byline, outside any list.
        is_series = has_serial_comma = False
        while first:
            joiners = CONJUNCTIONS if self.narrative or self.others else _IN_AN_ORGANISATION
            step = 2 if self.words[first - 1].key in joiners and first > 1 else 1
            gap, word = self.gap_before(first).strip(), self.words[first - step]
            is_series = is_series or step == 2 or "&" in gap
            has_serial_comma |= gap == ", &" or (step == 2 and "," in self.gap_before(first - 1))
            is_name = (word.is_capitalised or word.key in PARTICLES) and not _NOT_AUTHORS.fullmatch(word.key)
            gap = "&" if gap == ";" and word.text.isupper() and self.words[first].text.isupper() else gap
            # Before "Roy and Ito (2020)" a comma ends a clause, and before "Roy, and Ito (2020)" it cannot.
            goes_on = (has_serial_comma and not _OPENS_A_SENTENCE.fullmatch(word.key)) if self.narrative else is_series
            if not is_name or (gap == "," and not goes_on) or gap not in ("", ",", "&", ", &"):
                break
            first -= step
        return first

    def is_second_author(self, first: int) -> bool:
        """Whether another name is joined on before it, as Jones is to Smith in "Jones and Smith"."""
        if first and "&" in self.gap_before(first):
            return self.words[first - 1].is_capitalised
        return (
            first > 1
            and self.words[first - 1].key == "and"
            and self.words[first - 2].is_capitalised
            and (self.gap_before(first - 1) == " " and not self.others)
        )

    @property
    def is_calendar_date(self) -> bool:
        """Nobody is cited by "in May 2010", even if May wrote something that year."""
        return (
            not (self.others or self.narrative or self.comma)
            and len(self.words) > 1
            and bool(_NOT_AUTHORS.fullmatch(self.words[-1].key))
            and self.words[-2].key not in ("see", "also", "g")
            and not self.words[-2].is_capitalised
            and ";" not in self.gap_before(len(self.words) - 1)
        )


def read_attribution(text: str, east_asian_names: Container[str] = ()) -> Attribution | None:
    text = text if text.isascii() else _JOINED_IN_CHINESE.sub(r"\1&", text)
    tail = _TAIL.search(text, max(len(text) - (70 if "'" in text[-70:] else 36), 0))  # "Smith's long study (2020)"
    if tail is None:
        return None
    end = tail.start()
    if IS_EAST_ASIAN.match(text[end - 1 : end]):
        words = _east_asian_words(text[:end], east_asian_names)
    else:
        start = max((boundary.end() for boundary in _BOUNDARY.finditer(text, 0, end)), default=0)
        words = [Word(key_of(word[0]), word[0], word.start()) for word in WORD.finditer(text, start, end)]
        if words and text[words[-1].start + len(words[-1].text) : end].strip(" .)]?!"):
            return None
    if not words:
        return None
    return Attribution(
        text, tuple(words[-_MOST_WORDS:]), bool(tail["others"]), bool(tail["opener"]), bool(tail["comma"])
    )


def _east_asian_words(text: str, known: Container[str]) -> list[Word]:
    """With no spaces to go by, a name is one that the list has, or else all that a bracket holds."""
    words: list[Word] = []
    rest = text
    while name := next((rest[-length:] for length in range(20, 0, -1) if rest[-length:] in known), ""):
        if len(name) == 1 and IS_EAST_ASIAN.match(rest[-2:-1]) and rest[-2] not in "和与及とはがのに":
            break
        words.insert(0, Word(key_of(name), name, len(rest) - len(name)))
        rest = _EAST_ASIAN_JOINER.sub("", rest[: -len(name)])
    if not words and (stranger := _EAST_ASIAN_STRANGER.search(text)):
        return [Word(key_of(stranger[1]), stranger[1], stranger.start(1))]
    return words
