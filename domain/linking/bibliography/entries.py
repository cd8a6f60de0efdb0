"""One work of the bibliography, read for its authors, date, title and addresses."""

import re
from html import escape
from itertools import groupby

from msgspec import Struct

from attestary.domain.linking.bibliography.addresses import Address, find_addresses
from attestary.domain.linking.bibliography.bylines import Byline, read_byline
from attestary.domain.linking.bibliography.dates import DATE, Date
from attestary.domain.linking.bibliography.lists import Item
from attestary.domain.linking.graph import Reference
from attestary.domain.linking.paragraphs import BOLD, ITALIC, SUBSCRIPT, SUPERSCRIPT, Paragraph, Place

_SENTENCE_BEFORE_DATE = re.compile(r"[^\W\d]{4}[.?] \w|[a-z]{4} [a-z]{4,} [a-z]{2}|[“\"]")
_AFTER_DATE = re.compile(r"(?:[-/]\d{2,4}|, [A-Z][a-z]{2,8}(?: \d\d?)?(?=\)))?[])]?")
_LIKE_A_PAGE = re.compile(r"[-/:.]\d{4}|\d{4}-\d")
_VISIT = re.compile(r"(?i)\b(?:accessed|retrieved|cited|visited|viewed)(?: on)?:? (?:\w{1,9}[ ,./-]{1,2}){0,2}$")
_TITLE = re.compile(
    r"[ .,:]{0,4}(?:[“\"„](?P<quoted>[^”“\"]{4,500}?)[.,]?[”“\"]|'(?P<single>.{4,500}?)[.,]?'(?=[ ,.])"
    r"|(?P<plain>[^ .,:].{3,500}?)"
    r"(?:(?<! [A-Z])(?<! vs)(?<! sp)(?<! spp)\.(?= [^a-z]| [a-z]+[A-Z]|$)|(?<=[?!]) (?=[A-Z])|$))"
)
_TAGS = {BOLD: "b", ITALIC: "i", SUPERSCRIPT: "sup", SUBSCRIPT: "sub"}


class Entry(Struct, frozen=True):
    id: str
    item: Item
    text: str  # As printed, without the number. Offsets below count from its start.
    byline: Byline
    lead: str  # All that may name an author: the byline, and any more that precedes an early date.
    date: Date | None
    other_years: frozenset[str]  # Where the layout leaves it unsure which year is the date.
    title: tuple[int, int] | None
    addresses: tuple[Address, ...]

    @property
    def place(self) -> Place:
        return self.item.place

    @property
    def has_sole_author(self) -> bool:
        byline = self.byline
        is_fully_read = not self.other_years and len(self.lead) < len(byline.text) + 4
        return is_fully_read and byline.is_personal and len(byline.surnames) == 1 and not byline.shortened

    @property
    def year(self) -> str:
        return self.date.year if self.date else "n.d."

    @property
    def doi(self) -> str | None:
        return next((address.doi for address in self.addresses if address.doi), None)

    @property
    def title_text(self) -> str | None:
        return self.text[slice(*self.title)] if self.title else None

    @property
    def label(self) -> str:
        if self.item.number is not None:
            return f"Reference {self.item.number}{self.item.letter}"
        return f"{self.byline.surnames[0]} {self.date or ''}".strip()

    def as_reference(self, index: int, paragraph: Paragraph) -> Reference:
        return Reference(
            ref_id=self.id,
            index=index,
            ref_text=self.text,
            ref_text_html=_html(self.text, paragraph.marks[self.place.start : self.place.end]),
            author=self.byline.surnames[0] or None,
            year=str(self.date) if self.date else None,
            title=self.title_text,
            existing_doi=self.doi,
            existing_url=next((address.url for address in self.addresses if not address.doi), None),
        )


def read_entry(entry_id: str, item: Item, previous: Entry | None) -> Entry:
    _, start, end = item.place
    printed, text = item.passage.source.text[start:end], item.text
    addresses = tuple(find_addresses(printed))
    byline, byline_end = read_byline(text, previous.byline if previous else None)
    lead, title_start = byline.text, byline_end
    date = DATE.search(text, byline_end)
    is_plainly_dated = date and date.start() - byline_end < 6 and text[date.end() : date.end() + 1] != "-"
    other_years = frozenset(() if is_plainly_dated else (found["year"] for found in DATE.finditer(text, byline_end)))
    if date and _follows_authors(text[byline_end : date.start()], byline):
        lead += text[byline_end : date.start()]
        closing = _AFTER_DATE.match(text, date.end())
        title_start = closing.end() if closing else date.end()
    else:
        date = _late_date(text, byline_end, addresses)
    title = _TITLE.match(text, title_start, next((a.start for a in addresses if a.start > title_start), len(text)))
    title_span = title.span(title.lastgroup or 0) if title else None
    return Entry(entry_id, item, printed, byline, lead, date and Date.of(date), other_years, title_span, addresses)


def _follows_authors(gap: str, byline: Byline) -> bool:
    """Whether only names that the byline could not read lie before the date, and no title."""
    if len(gap) < 6:
        return True
    is_closed = not byline.is_personal and gap.startswith(".")
    return not (is_closed or len(gap) > 3000 or re.search(r"\d", gap) or _SENTENCE_BEFORE_DATE.search(gap))


def _late_date(text: str, start: int, addresses: tuple[Address, ...]) -> re.Match[str] | None:
    """The year of publication, among years in the title and page numbers. The date of a visit is not one."""

    def likelihood(found: re.Match[str]) -> tuple[bool, ...]:
        at = found.start()
        return (
            not any(address.start <= at < address.end for address in addresses[:5]),
            not (_LIKE_A_PAGE.match(text, max(at - 1, 0)) or _LIKE_A_PAGE.match(text, at)),
            bool(found["year"]),
            text[found.end() : found.end() + 1] in (")", ";"),
        )

    dates = [
        found
        for found in DATE.finditer(text, start)
        if not _VISIT.search(text, max(found.start() - 40, 0), found.start())
    ]
    return max(reversed(dates), key=likelihood, default=None)


def _html(text: str, marks: bytes) -> str:
    if not any(marks):
        return escape(text)
    pieces, position = [], 0
    for mark, stretch in groupby(marks):
        end = position + len(list(stretch))
        piece = escape(text[position:end])
        for bit, tag in _TAGS.items():
            if mark & bit:
                piece = f"<{tag}>{piece}</{tag}>"
        pieces.append(piece)
        position = end
    return "".join(pieces)
