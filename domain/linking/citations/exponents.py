"""Raised numbers that belong to mathematics or chemistry: powers, units, isotopes and charges."""

import re

from attestary.domain.linking.citations.numbers import Group
from attestary.domain.linking.paragraphs import SUBSCRIPT

ELEMENT = re.compile(
    r"(?:[HBCNOFPSKIUVYW]|He|Li|Be|Ne|Na|Mg|Al|Si|Cl|Ar|Ca|Ti|Cr|Mn|Fe|Co|Ni|Cu|Zn|Ga|Se|Br|Kr|Rb|Sr|Zr|Mo"
    r"|m?Tc|Cd|In|Sn|Xe|Cs|Ba|La|Ce|Nd|Sm|Lu|Hf|Re|Os|Pt|Au|Hg|Tl|Pb|Po|Rn|Ra|Th|Pa|Pu)(?![a-z]{2})"
)
_UNIT = re.compile(
    r"(?:(?<![^\W\d])(?:[kcdmnμµ]?m|[mμµn]?s(?<!\d{4}s)|ft|in(?<=\d in)|mi|yr|ha|Å"
    r"|sin|cos|tan|log|[Cc]hi|sp|(?:dd)?MS|[^\W\d](?<!\ds))"
    r"|[\d)\]|]\))$"
)
_VARIABLE = re.compile(r"(?:^|[^\w'-])(?:[a-zα-ω]|[^\W\d](?<![A-Za-z])|[Rrχ] )$")
_QUANTITY = re.compile(r"(?<![\w.-])(?:\d{1,3}|\d{1,9}\.\d{1,9})$")
_BASE = re.compile(r"(?:(?<![\w.])(?<![A-Za-z]-)(?:10|2)|x10)$")
_CHARGE = re.compile(r"[-+](?![\w^])")
_NUMBERED_THING = re.compile(r"(?:[A-Z]\w{1,20}|version|v|Figs?\.) ?(?!10$)\d[\d.]{0,9}$")
_FORMULA = re.compile(r"\([^()]{0,30}[-+/=*][^()]{0,30}\)$")
# A product of letters beside an operator: mc² or ax² + b.
_TERM_BEFORE = re.compile(r"(?:=|\s[+×]) ?[\d½/]{0,4}[a-zπ]{2,3}$")
_TERM_AFTER = re.compile(r" ?[+=]")
_SUBSCRIPTED_SYMBOL = re.compile(r"(?:^|\W)[^\W\dCNO]\w$|\bR\w{1,4}$")  # Unlike a formula such as CO2.


def is_notation(group: Group) -> bool:
    passage, numbers = group.passage, group.numbers
    before = passage.before(group.start)
    if before.endswith(("Δ", "∆")) or passage.has(SUBSCRIPT, group.end):
        return True  # The place of a double bond, or one index above another.
    if len(numbers) > 1:
        return False
    if _is_mass_number(group, before) or _CHARGE.match(passage.text, group.end):
        return True
    if passage.has(SUBSCRIPT, group.start - 1):
        return numbers == [2] and bool(_SUBSCRIPTED_SYMBOL.search(before))
    is_term = _TERM_BEFORE.search(before) or _TERM_AFTER.match(passage.text, group.end)
    return (numbers[0] in (2, 3, 4) and bool(is_term)) or _is_power(numbers[0], before)


def _is_mass_number(group: Group, before: str) -> bool:
    text = group.passage.text
    if before.endswith(tuple("δε/([")):
        return text[group.end : group.end + 1].isupper()
    return bool(ELEMENT.match(text, group.end)) and not re.search(r"[a-z]{3}[.,)]?$", before)


def _is_power(power: int, before: str) -> bool:
    if before[-1:].isdigit() or before.endswith("×10 "):
        is_base = _BASE.search(before.rstrip()) or (power in (2, 3) and _QUANTITY.search(before))
        return bool(is_base) and not _NUMBERED_THING.search(before)
    if power in (2, 3, 4) and (_UNIT.search(before) or _is_formula(before)):
        return True
    return power < 10 and bool(_VARIABLE.search(before))


def _is_formula(before: str) -> bool:
    found = _FORMULA.search(before)
    return found is not None and not re.search(r"[^\W\d]{3}", found[0])
