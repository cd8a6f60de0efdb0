"""What is wrong with the entries themselves."""

import re
from collections.abc import Iterator, Sequence

from attestary.domain.linking.bibliography.dates import DATE
from attestary.domain.linking.bibliography.duplicates import find_duplicates
from attestary.domain.linking.bibliography.entries import Entry
from attestary.domain.linking.bibliography.locating import Bibliography
from attestary.domain.linking.checks.faults import Fault, listing
from attestary.domain.linking.mentions import Mention
from attestary.domain.linking.paragraphs import Paragraph, Place, text_at

# A title that ends in a full stop may still hold its source: "Tidal creeks, Estuaries 4, 10-19."
_MAY_HOLD_A_SOURCE = re.compile(r"[\d,;(\[]|[.?!] ?\w|Press|Verlag|Universit|[Tt]hesis|Dissertation")


def duplicate_entries(bibliography: Bibliography) -> Iterator[Fault]:
    for entry, original in find_duplicates(bibliography):
        is_titled_alike = (entry.title_text or "").lower()[:20] == (original.title_text or "").lower()[:20]
        verb = "repeats" if is_titled_alike or not entry.doi else "has the DOI of"
        text = f"{entry.label} {verb} an earlier entry, {original.label}."
        yield Fault("duplicate_reference", text, [entry.place, original.place], entry.id)


def entries_unlike_their_citations(
    entries: Sequence[Entry], mentions: Sequence[Mention], paragraphs: Sequence[Paragraph]
) -> Iterator[Fault]:
    """One for each entry that lacks something that its citations have."""
    remarked = {one.verdict.target_id: one for one in mentions if one.verdict.status == "ready" and one.verdict.reason}
    for entry in entries:
        if mention := remarked.get(entry.id):
            text = f"Cited as “{text_at(paragraphs, mention.place)}”. {mention.verdict.reason}"
            yield Fault("reference_incomplete", text, [entry.place, mention.place], entry.id)


def entries_that_lack_a_part(entries: Sequence[Entry]) -> Iterator[Fault]:
    for code, part, lacking in (
        ("reference_without_year", "year", [entry for entry in entries if _lacks_year(entry)]),
        ("reference_without_source", "journal, publisher or address", [one for one in entries if _lacks_source(one)]),
    ):
        if lacking:
            text = f"No {part} is given in {listing([entry.label for entry in lacking])}."
            yield Fault(code, text, [entry.place for entry in lacking], lacking[0].id)


def broken_addresses(entries: Sequence[Entry]) -> Iterator[Fault]:
    for entry in entries:
        paragraph, start, _ = entry.place
        for address in (one for one in entry.addresses if one.is_broken):
            outcome = f"It is read as {address.url}." if address.is_sure else "Its end is unsure, so it is not linked."
            place = Place(paragraph, start + address.start, start + address.end)
            yield Fault(
                "broken_address", f"An address in {entry.label} has a space in it. {outcome}", [place], entry.id
            )


def _lacks_year(entry: Entry) -> bool:
    """A web page often has none to give."""
    text = entry.whole_text
    is_web_page = not entry.doi and ("://" in text or "www." in text)
    return not (is_web_page or entry.date or DATE.search(text) or re.search(r"(?:1[5-9]|20)\d\d", text))


def _lacks_source(entry: Entry) -> bool:
    if not (entry.title and entry.has_all_authors_read) or entry.item.continued or entry.addresses:
        return False
    is_bare = not re.search(r"\w", entry.text[entry.title[1] :]) and not _MAY_HOLD_A_SOURCE.search(
        entry.title_text or ""
    )
    return is_bare and entry.year.isdigit()
