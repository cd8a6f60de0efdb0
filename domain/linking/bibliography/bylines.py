"""The authors with which a reference begins."""

import re

from msgspec import Struct
from msgspec.structs import replace

from attestary.domain.linking.bibliography.dates import DATE
from attestary.domain.linking.bibliography.names import EAST_ASIAN, ET_AL, PARTICLES

_CAPITAL = "[A-Z{}]".format("".join(c for c in map(chr, [*range(0xC0, 0x430), *range(0x1E00, 0x1F00)]) if c.isupper()))
_PARTICLE = f"(?:{'|'.join(sorted(PARTICLES))})"
_NAME = rf"(?:[a-z]{{1,3}}['-]?)?{_CAPITAL}[\w'\u0300-\u036f-]{{1,40}}+"
_PARTICLE_IN_CAPITALS = "(?:VAN|VON|DE[LNR]?|LA)"
_SURNAME = (
    rf"(?:(?:{_PARTICLE}|{_PARTICLE_IN_CAPITALS}|St\.) ){{0,3}}(?!{_PARTICLE_IN_CAPITALS} {_CAPITAL}{{3}}){_NAME}"
    rf"(?: (?:(?:{_PARTICLE}|[ye]) ){{0,2}}{_NAME}){{0,3}}?"
)
_INITIALS = (
    rf"(?:{_CAPITAL}\.(?:[ -]{{0,2}}{_CAPITAL}\.|-\w\.?){{0,4}}(?:{_CAPITAL}\b)?"
    rf"|{_CAPITAL}(?:[ -]?{_CAPITAL}|-[a-z]|d[aeo]?{_CAPITAL}){{0,4}}(?![\w'-]))"
)
_SUFFIX = rf"(?:,? (?:Jr|Sr|II|III|IV|2nd|3rd)\b\.?)?(?: {_PARTICLE}(?=[ ,.]+(?:{_PARTICLE}\b|[(\d&])|,)){{0,2}}"
_MIDDLE = rf"(?: {_CAPITAL}(?:\.|(?=[ ,]))){{0,3}}"
_GIVEN = rf"{_NAME}(?: {_NAME})?{_MIDDLE}"
# "y" and "e" also stand within a surname, as in "Ortega y Gasset".
_AND = rf"(?:and|und|et|dan|ve|och|og|&|AND|UND|[yei](?= {_CAPITAL}\.| {_NAME},? {_CAPITAL}))"
_NAME_ENDS = rf"(?=[,.;:]| ?\(| {_AND} | &| {ET_AL}| \d|$)"

_SURNAME_FIRST = re.compile(rf"(?P<surname>{_SURNAME})(?: Jr\.?)?(?:, ?| )(?P<given>{_INITIALS}){_SUFFIX}")
_INITIALS_FIRST = re.compile(rf"(?P<given>{_INITIALS}) ?(?P<surname>{_SURNAME}){_NAME_ENDS}{_SUFFIX}")
_INVERTED = re.compile(rf"(?P<surname>{_SURNAME}), (?P<given>{_GIVEN})(?:(?<=\.)|{_NAME_ENDS})")
_NATURAL = re.compile(rf"(?P<given>{_NAME}{_MIDDLE}) (?P<surname>{_SURNAME}){_NAME_ENDS}")
# For each way to write the first author, the ways in which the others may follow.
_FORMS = (
    (_SURNAME_FIRST, (_SURNAME_FIRST, _INITIALS_FIRST, _NATURAL)),
    (_INITIALS_FIRST, (_INITIALS_FIRST,)),
    (_INVERTED, (_NATURAL, _INITIALS_FIRST, _INVERTED)),
    (_NATURAL, (_NATURAL,)),
)
# As ACM and ACL write it: "Ada B. Roy, Kenji Ito, and Liv van Vik". Other forms take the start of it for one of theirs.
_WORD_OF_A_NAME = rf"(?!{_CAPITAL}{{2,}}\b){_NAME}"
_MIDDLE_INITIAL = rf"(?: ?(?<=[ .]){_CAPITAL}\.| {_CAPITAL}(?= ))"
_IN_FULL = re.compile(
    rf"(?P<given>{_WORD_OF_A_NAME}(?: {_WORD_OF_A_NAME})??(?P<middle>{_MIDDLE_INITIAL}{{0,3}}))"
    rf" (?P<surname>(?:{_PARTICLE} ){{0,2}}{_WORD_OF_A_NAME})(?=[,.:]| ?\(| {_AND} | {ET_AL})"
)
_NEXT_IN_FULL = re.compile(rf"(?P<last>,? {_AND} )|, ")
_BETWEEN = re.compile(rf"(?:\.? ?[,;/] ?| )(?:(?:…|\. ?\. ?\.) ?)?(?:{_AND} )?")
_OTHERS = re.compile(rf"[ ,.]{{0,3}}{ET_AL}")
_SURNAME_AND_OTHERS = re.compile(rf"((?:{_PARTICLE} ){{0,2}}{_NAME}),? {ET_AL}")
_EDITORS = re.compile(r"[ ,.]{0,3}\(?(?:[Ee]ds?|[Ee]ditors?|Hrsg)\b\.?\)?")
_ORGANISATION = re.compile(r".{1,200}?(?=(?<![A-Z])[.:] |(?<=[A-Z]{2})[.:] |[ ,]{1,3}[“\"«„]|, '|\.?$)", re.DOTALL)
# "National Oceanic and Atmospheric Administration" has the shape of two people's names.
_BODY = re.compile(
    r"\b(?:Administration|Agency|Association|Authority|Commission|Committee|Council|Foundation|Institutes?|Ministry"
    r"|Organi[sz]ation|Programme|Service|Society)\b"
)
_FIRST_MEMBER = re.compile(rf"(?:[,;] |(?<=[a-z]{{4}})){_NAME},? {_INITIALS}\.?[,;]")
_DITTO = re.compile(
    r"[-_─]{2,}|[-─](?=[.,:]| \(?\d{4})|(?i:ders\.|dies\.|idem\b|eadem\b|id\.)|(?=(?:19|20)\d\d[a-z]?\.?\s)"
)
# ABNT sets surnames in capitals and parts people by semicolons, whatever their given names look like.
_CAPITALS = rf"{_CAPITAL}(?:{_CAPITAL}|[' -]){{1,40}}"
_IN_CAPITALS = re.compile(
    rf"(?:{_CAPITALS}, [^;:\d]{{1,40}}; ?){{1,40}}{_CAPITALS}, (?:{_CAPITAL}\. ?){{0,4}}"
    rf"(?:{_NAME}(?: (?:{_PARTICLE}|{_NAME})){{0,4}}(?=\.| ?\(| et al))?"
)
_EAST_ASIAN_NAME = rf"[{EAST_ASIAN}]{{1,20}}(?: [{EAST_ASIAN}]{{1,3}}(?![{EAST_ASIAN}]))?"
_EAST_ASIAN_NAMES = re.compile(rf"{_EAST_ASIAN_NAME}(?: ?[,;・·] ?{_EAST_ASIAN_NAME}){{0,40}}")
_EAST_ASIAN_OTHERS = re.compile(r"[ ,]{0,2}(?:等|他|ほか|외)$")
_MOST_READ = 2000


class Byline(Struct, frozen=True):
    surnames: tuple[str, ...]  # Of an organisation, its whole name.
    initial: str = ""  # Of the first author.
    shortened: bool = False  # By "et al."
    text: str = ""
    is_personal: bool = True
    is_given_name_first: bool = False


def read_byline(text: str, previous: Byline | None) -> tuple[Byline, int]:
    """The authors, and where they end. Dashes, "ders." or nothing at all stand for those of the previous entry."""
    if previous and (ditto := _DITTO.match(text)):
        more, end = _read_people(text, ditto.end(), (_SURNAME_FIRST, _INITIALS_FIRST, _NATURAL))
        surnames = (*previous.surnames[: 1 if more else None], *more)
        words = previous.text[:_MOST_READ] + text[ditto.end() : end]
        others = _OTHERS.match(text, end)
        same = replace(previous, surnames=surnames, shortened=previous.shortened or bool(others), text=words)
        return same, others.end() if others else end
    if names := _EAST_ASIAN_NAMES.match(text):
        listed = _EAST_ASIAN_OTHERS.sub("", names[0]) or names[0]
        surnames = tuple(re.split("[,;・·]", listed.replace(" ", "")))
        return Byline(surnames, "", listed != names[0], names[0]), names.end()
    if names := _IN_CAPITALS.match(text):
        people = [person.strip().partition(", ") for person in names[0].split(";")]
        others = _OTHERS.match(text, names.end())
        end = (others or names).end()
        return Byline(tuple(person[0] for person in people), people[0][2][:1], bool(others), text[:end]), end
    byline = _surname_alone(text) or _given_names_first(text, previous) or _people(text) or _organisation(text)
    return byline, len(byline.text)


def _surname_alone(text: str) -> Byline | None:
    found = _SURNAME_AND_OTHERS.match(text)
    return found and Byline((found[1],), shortened=True, text=found[0])


def _people(text: str) -> Byline | None:
    for first_form, other_forms in _FORMS:
        if first := first_form.match(text):
            more, end = _read_people(text, first.end(), other_forms)
            if first_form in (_INVERTED, _NATURAL) and _BODY.search(text, 0, end):
                break
            if others := _OTHERS.match(text, end):
                end = others.end()
            elif not more and (first_form is _NATURAL or (first_form is _INITIALS_FIRST and "." not in first["given"])):
                break  # "World Health Organization" and "R Core Team" have the shape of a person's name.
            if editors := _EDITORS.match(text, end):
                end = editors.end()
            byline = Byline((first["surname"], *more), first["given"][0], bool(others), text[:end])
            return replace(byline, is_given_name_first=first_form is _NATURAL)
    return None


def _organisation(text: str) -> Byline:
    date = DATE.search(text, 1, 200)
    organisation = _ORGANISATION.match(text[: date.start() if date else 200].rstrip(" ,(["))
    name = organisation[0] if organisation else ""
    if member := _FIRST_MEMBER.search(name):
        name = name[: member.start()]
    return Byline((name,), text=name, is_personal=False)


def _given_names_first(text: str, previous: Byline | None) -> Byline | None:
    if not (first := _IN_FULL.match(text)):
        return None
    people, is_closed = [first], False
    while not is_closed and people[-1].end() < _MOST_READ and (gap := _NEXT_IN_FULL.match(text, people[-1].end())):
        if not (person := _IN_FULL.match(text, gap.end())):
            break
        people.append(person)
        is_closed = bool(gap["last"])
    others = _OTHERS.match(text, people[-1].end())
    end = (others or people[-1]).end()
    is_list_so = bool(previous and previous.is_given_name_first)
    if len(people) == 1 and not others:  # "Smith J. Tides. Nature" has this shape too, and so has "World Bank".
        is_sure = is_list_so or bool(first["middle"] and DATE.match(text, end + 2))
    else:  # And "García López, Ana María" has that of two people.
        is_sure = is_closed or bool(others) or len(people) > 4 or bool(first["middle"]) or is_list_so
    if not is_sure or _BODY.search(text, 0, end):
        return None
    surnames = tuple(person["surname"] for person in people)
    return Byline(surnames, first["given"][0], bool(others), text[:end], is_given_name_first=True)


def _read_people(text: str, end: int, forms: tuple[re.Pattern[str], ...]) -> tuple[list[str], int]:
    surnames = []
    while end < _MOST_READ and (gap := _BETWEEN.match(text, end)):
        # After a bare space, only the strictest form is told from the first words of a title.
        allowed = forms if gap[0] != " " else [form for form in forms[:1] if form is _SURNAME_FIRST]
        person = next(filter(None, (form.match(text, gap.end()) for form in allowed)), None)
        if not person or (gap[0] == " " and text[end - 1] == "."):
            break
        surnames.append(person["surname"])
        end = person.end()
    return surnames, end
