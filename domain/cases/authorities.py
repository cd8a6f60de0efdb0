"""All that a letter cites, in order: its exhibits, the law and other papers, and "Id." for whichever came last."""

import re
from typing import NamedTuple

from attestary.domain.cases.citations import Reference, citations_in, pin_at

_ID = re.compile(r"\b(?:Id|[Ii]bid)\b\.?|\bid\.")
_LAW = re.compile(
    r"""(?:\b\d+\s+)?(?:\bC\.?\s?F\.?\s?R\b|\bU\.?\s?S\.?\s?C\b|\bI\s?&\s?N\s+Dec\b|\bFed\.\s?Reg\b)\.?
    | \bINA\b | §+ | \b\d+\s+(?:F\.\s?(?:\dd|4th|Supp\b|App)|U\.\s?S\.\s+(?:at\s+)?\d|S\.\s?Ct\b|WL\s+\d)
    | \b(?:Matter\s+of|In\s+re)\s+[A-Z][\w-]* | \b[A-Z][\w.]*\s+v\.?\s+[A-Z]\w* | \b(?:Kazarian|Dhanasar|Chawathe)\b
    | \b(?:USCIS\s+)?Policy\s+(?:Manual|Memo\w*) | \b(?:RFE|NOID)\b,?\s+(?:at|pp?\.)\s*\d""",
    re.VERBOSE,
)
_ANY_EXHIBIT = re.compile(r"(?i)\b(?:exhibits?|exh?s?\.)\s*[\d\[]")


class Authority(NamedTuple):
    start: int
    end: int
    references: list[Reference]  # None, if it is no exhibit of this case.


def authorities_in(text: str, unquoted: str) -> list[Authority]:
    """`unquoted` is the text with its quotations blanked: what a source cites is not the letter's citation."""
    exhibits = [Authority(one.start, one.end, one.references) for one in citations_in(unquoted)]
    starts = {one.start for one in exhibits}
    others = [*_LAW.finditer(unquoted), *(one for one in _ANY_EXHIBIT.finditer(unquoted) if one.start() not in starts)]
    found = [*exhibits, *(Authority(*one.span(), []) for one in (*others, *_ID.finditer(unquoted)))]
    in_order: list[Authority] = []
    for one in sorted(found, key=lambda one: one.start):
        in_order.append(_same_as(in_order[-1], one, text) if in_order and _ID.match(text, one.start) else one)
    return in_order


def _same_as(last: Authority, short: Authority, text: str) -> Authority:
    """With no page of its own, it means the same page too."""
    end, pages = pin_at(text, short.end) or (short.end, [])
    return Authority(short.start, end, [one._replace(pages=pages or one.pages) for one in last.references])
