"""The date by which a work is cited: a year with its letter, or words such as "in press"."""

import re
from typing import NamedTuple

_UNDATED = (
    r"n\. ?d\b\.?|N\.d\b\.?|no date|undated|[Ii]n [Pp]ress|[Ff]orthcoming|[Ii]n review|[Uu]nder review"
    r"|[Ii]n prep(?:aration|\b\.?)|submitted|accepted|o\. ?J\b\.?|s\. ?[df]\b\.?"
)
# The first look-ahead lets the search skip most characters at once.
DATE = re.compile(
    r"(?=[12nNuiIFfUsao])(?<![\w])"
    r"(?:(?P<year>1[5-9]\d\d|20\d\d)(?: (?=[a-h][.,;)]))?(?P<letter>[a-z]|[A-D](?=[.)]))?"
    rf"|(?P<words>{_UNDATED})(?:(?:-| - )(?P<mark>[a-z]))?)(?:(?!\w)|(?=[A-Z][a-z]))"
)


# Between the authors and the year, as in "Roy, S. (13. Aug 2020)".
DAY_AND_MONTH = re.compile(r"[ .,]{0,3}\((?:\d\d?\.? (?:de )?)?[^\W\d]{3,10}\.?,? (?:de |\d\d?,? )?")


class Date(NamedTuple):
    year: str  # Four digits, "n.d." or "in press".
    letter: str = ""

    @classmethod
    def of(cls, found: re.Match[str]) -> "Date":
        if found["year"]:
            return cls(found["year"], (found["letter"] or "").lower())
        return cls(
            "n.d." if found["words"].startswith(("n", "N", "undated", "o.", "s.")) else "in press", found["mark"] or ""
        )

    def __str__(self) -> str:
        return f"{self.year}-{self.letter}" if self.letter and not self.year.isdigit() else self.year + self.letter
