"""The numbers that a sentence states."""

import re
from typing import Literal, NamedTuple

_NUMBER = r"\d{1,3}(?:,\d{3})+(?:\.\d+)?|\d+(?:\.\d+)?"
_PERCENT = r"\s?(?:%|per ?cent\b)"
_FIGURE = re.compile(
    rf"(?<![\w.])(?<![a-z]-)(?P<between>between )?(?P<low>{_NUMBER})"
    rf"(?:(?:{_PERCENT})?(?:\s?[-–]\s?| to |(?(between) and |(?!)))(?P<high>{_NUMBER}))?"
    rf"(?P<percent>{_PERCENT})?(?: (?P<scale>(?a:thousand|million|billion))\b)?",
    re.IGNORECASE,
)
_SCALES = {"": 1, "thousand": 10**3, "million": 10**6, "billion": 10**9}


class Figure(NamedTuple):
    low: float
    high: float
    unit: Literal["percent", "year", "plain"]

    def lies_within(self, other: "Figure", tolerance: float) -> bool:
        return self.unit == other.unit and other.low - tolerance <= self.low <= self.high <= other.high + tolerance


def figures_in(sentence: str) -> list[Figure]:
    figures = []
    for found in _FIGURE.finditer(sentence):
        scale = _SCALES[(found["scale"] or "").lower()]
        low, high = sorted(
            float(text.replace(",", "")) * scale for text in (found["low"], found["high"] or found["low"])
        )
        is_year = scale == 1 and re.fullmatch(r"(?:19|20)\d\d", found["low"])
        figures.append(Figure(low, high, "percent" if found["percent"] else "year" if is_year else "plain"))
    return figures
