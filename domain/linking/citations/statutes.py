"""Laws and standards, which are cited by their number: "Directive 2004/11/EC", "Lei nº 8.078", "ISO 14001"."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from attestary.domain.linking.bibliography.entries import Entry
from attestary.domain.linking.mentions import Mention, Verdict
from attestary.domain.linking.paragraphs import Place
from attestary.domain.linking.passages import Passage

_STATUTE = re.compile(
    r"(?=[A-Z])\b(?P<kind>Directive|Regulation|Decision|Resolution|Recommendation|Decree|Law|Act|Richtlinie|Verordnung"
    r"|Règlement|Loi|Décret|Lei|Ley|Legge|Decreto(?:-Lei)?|Resolução|Portaria|Directiva|Reglamento|ISO(?:/IEC)?|RFC|NBR)"
    r"(?: \(?(?:E[CUG]|EEC|EWG|[CU]E)\)?)?(?: [Nn](?:o|r|\.?[º°])?\.?)? ?"
    r"(?P<number>\d{1,5}(?:[./-]\d{1,4}){0,2})(?:/[A-Z]{2,4})?(?!\d)"
)
# The rest of a name, up to the year with which an author-year style ends it.
_TO_ITS_YEAR = re.compile(r"(?: [^();.\d]{1,120}?)?,? (?:19|20)\d\d(?=[;),])|(?: [^();.\d]{1,120}?)? \((?:19|20)\d\d\)")
_WITHIN_A_NAME = 90


def cite_statutes(passages: Sequence[Passage], entries: Sequence[Entry]) -> Iterator[Mention]:
    listed: dict[tuple[str, str], list[str]] = defaultdict(list)
    for entry in entries:
        named = _STATUTE.search(entry.item.text, 0, _WITHIN_A_NAME)
        # A paper about a law names it too, but after its own authors.
        if named and not (named.start() and entry.is_author_date and entry.byline.is_personal) and _is_number(named):
            listed[_identity(named)].append(entry.id)
    for passage in passages if listed else ():
        for found in _STATUTE.finditer(passage.baseline):
            if ids := listed.get(_identity(found)):
                end = (_TO_ITS_YEAR.match(passage.baseline, found.end()) or found).end()
                place = Place(passage.index, found.start(), end)
                yield Mention(place, "cite", Verdict.among(ids, f"{len(ids)} references have this number."))


def _is_number(named: re.Match[str]) -> bool:
    """The "Data Protection Act 2018" has a name and a year, as an author's work has."""
    return not re.fullmatch(r"(?:Act|Law) (?:1[5-9]|20)\d\d", named[0])


def _identity(named: re.Match[str]) -> tuple[str, str]:
    # "Lei 8.078/90" and "Lei nº 8.078, de 1990" are one law.
    number = named["number"].partition("/")[0] if "." in named["number"] else named["number"]
    return named["kind"], number.replace(".", "")
