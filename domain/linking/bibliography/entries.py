"""One work of the bibliography, read for its authors, date, title and addresses."""

import re
from html import escape
from itertools import groupby

from msgspec import Struct

from attestary.domain.linking.bibliography.addresses import Address, find_addresses, find_doi
from attestary.domain.linking.bibliography.bylines import Byline, read_byline
from attestary.domain.linking.bibliography.dates import DATE, DAY_AND_MONTH, Date
from attestary.domain.linking.bibliography.lists import Item
from attestary.domain.linking.graph import Reference
from attestary.domain.linking.paragraphs import BOLD, ITALIC, SUBSCRIPT, SUPERSCRIPT, Paragraph, Place

_SENTENCE_BEFORE_DATE = re.compile(
    r"[^\W\d]{4}[.?] \w|[a-z]{4} [a-z]{4,} [a-z]{2}| [a-z]{4,} [a-z]{4}|[“\"«„]|[,.] '\w\w"
    r"|(?:[^\W\d]{2,} ){3}\([^()]{3,}, $"  # A publisher shares the bracket.
)
_AFTER_DATE = re.compile(r"(?:[-/]\d{2,4}|, [A-Z][a-z]{2,8}(?: \d\d?)?(?=\)))?[])]?")
_LIKE_A_PAGE = re.compile(r"[-/:.]\d{4}|\d{4}-\d")
_VISIT = re.compile(
    r"(?i)\b(?:access(?:ed| date)|retrieved|cited|visited|viewed|ace(?:sso|ssado|dido)|consult(?:é|ado|ato)|recuperado"
    r"|abgerufen|zugriff|zugegriffen|geprüft|geraadpleegd|hämtad|дата обращения|erişim(?: tarihi)?)"
    r"(?: (?:on|em|le|el|am|op|il))?:? (?:\w{1,9}(?: de)?[ ,./-]{1,2}){0,2}$"
)
_PERIOD = re.compile(r"\d{4} ?- ?\d{4}")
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
    is_author_date: bool  # Its date follows its authors.
    other_years: frozenset[str]  # Where the layout leaves it unsure which year is the date.
    title: tuple[int, int] | None
    addresses: tuple[Address, ...]

    @property
    def place(self) -> Place:
        return self.item.place

    @property
    def whole_text(self) -> str:
        """With the lines on which it goes on."""
        return " ".join([self.text, *(line.text for line in self.item.continued)])

    @property
    def has_all_authors_read(self) -> bool:
        return self.is_author_date and len(self.lead) < len(self.byline.text) + 4 and self.byline.is_personal

    @property
    def has_sole_author(self) -> bool:
        byline = self.byline
        return self.has_all_authors_read and len(byline.surnames) == 1 and not byline.shortened

    @property
    def year(self) -> str:
        return self.date.year if self.date else "n.d."

    @property
    def doi(self) -> str | None:
        if self.item.continued:
            return find_doi(self.whole_text)
        return next((address.doi for address in self.addresses if address.doi and address.is_sure), None)

    @property
    def title_text(self) -> str | None:
        return self.text[slice(*self.title)] if self.title else None

    @property
    def label(self) -> str:
        if self.item.number is not None:
            return f"Reference {self.item.number}{self.item.letter}"
        return f"[{self.item.key}]" if self.item.key else f"{self.byline.surnames[0]} {self.date or ''}".strip()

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
    printed = item.passage.source.text[start:end]
    text = " ".join(line.text for line in (item, *item.continued))
    addresses = tuple(find_addresses(printed))
    byline, byline_end = read_byline(text, previous.byline if previous else None)
    lead, title_start = byline.text, byline_end
    date = DATE.search(text, byline_end)
    is_author_date = bool(date and _follows_authors(text, byline_end, date, byline))
    if date and is_author_date:
        lead += text[byline_end : date.start()]
        closing = _AFTER_DATE.match(text, date.end())
        title_start = closing.end() if closing else date.end()
    title_limit = next((address.start for address in addresses if address.start > title_start), len(printed))
    title = _TITLE.match(text, title_start, title_limit)
    title_span = title.span(title.lastgroup or 0) if title else None
    other_years: list[re.Match[str]] = []
    if not (date and is_author_date and date.start() - byline_end < 6 and not text.startswith("-", date.end())):
        dates = list(DATE.finditer(text, byline_end))
        in_title = range(*title_span) if title_span else ()
        possible = [one for one in dates if not (_is_visit(one) or _is_issue(one))]
        possible = [one for one in possible if not (one.start() in in_title and _is_in_period(one))]
        date = date if is_author_date else _late_date(text, possible, addresses)
        # A page with no date of its own is often cited by the year of the visit.
        other_years = [one for one in possible if one.start() not in in_title] if date else dates
    return Entry(
        id=entry_id,
        item=item,
        text=printed,
        byline=byline,
        lead=lead,
        date=date and Date.of(date),
        is_author_date=is_author_date,
        other_years=frozenset(one["year"] for one in other_years),
        title=title_span,
        addresses=addresses,
    )


def _follows_authors(text: str, byline_end: int, date: re.Match[str], byline: Byline) -> bool:
    """Whether only names that the byline could not read lie before the date, and no title."""
    gap = text[byline_end : date.start()]
    if len(gap) < 6 or DAY_AND_MONTH.fullmatch(gap):
        return not _is_visit(date)
    is_closed = not byline.is_personal and gap.startswith(".")
    has_title = _SENTENCE_BEFORE_DATE.search(text, max(byline_end - 4, 0), date.start()) or _is_in_period(date)
    return not (is_closed or has_title or len(gap) > 3000 or re.search(r"\d", gap) or _is_visit(date))


def _is_visit(date: re.Match[str]) -> bool:
    return bool(_VISIT.search(date.string, max(date.start() - 40, 0), date.start()))


def _is_issue(date: re.Match[str]) -> bool:
    """As in "365(1560)". In "12(2004)" it is a year."""
    return date[0] < "1900" and bool(re.fullmatch(r"\d\(", date.string[max(date.start() - 2, 0) : date.start()]))


def _is_in_period(date: re.Match[str]) -> bool:
    return any(_PERIOD.match(date.string, max(start, 0)) for start in (date.start(), date.start() - 5))


def _late_date(text: str, dates: list[re.Match[str]], addresses: tuple[Address, ...]) -> re.Match[str] | None:
    """The year of publication, among years in the title and page numbers."""

    def likelihood(found: re.Match[str]) -> tuple[bool, ...]:
        at = found.start()
        return (
            not any(address.start <= at < address.end for address in addresses[:5]),
            not (_LIKE_A_PAGE.match(text, max(at - 1, 0)) or _LIKE_A_PAGE.match(text, at)),
            bool(found["year"]),
            text[found.end() : found.end() + 1] in (")", ";"),
        )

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
