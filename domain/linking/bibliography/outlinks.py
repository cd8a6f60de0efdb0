"""Links from an entry to the web, in its printed text or in its new wording."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from msgspec.structs import replace

from attestary.domain.linking.amendments import StyledText
from attestary.domain.linking.bibliography.addresses import doi_url, find_addresses
from attestary.domain.linking.edits import Look, Piece
from attestary.domain.linking.passages import fold, lower
from attestary.domain.linking.settings import LinkSettings


class Outlink(NamedTuple):
    start: int
    end: int
    url: str
    kind: str  # "doi", "url" or "title"
    look: Look


class Work(NamedTuple):
    """What an entry stands for."""

    doi: str | None
    titles: tuple[str, ...]  # Any that the entry may print, the surest first.
    is_chosen: bool  # A reviewer gave the DOI, so it overrides a printed one, whatever the settings.


def find_outlinks(text: str, work: Work, settings: LinkSettings) -> list[Outlink]:
    links = []
    addresses = list(find_addresses(text))
    if settings.doi or work.is_chosen:
        look = Look(settings.link_color, settings.url_font)
        for address in addresses:
            url = doi_url(work.doi) if address.doi and work.doi and work.is_chosen else address.url
            if (address.doi or settings.doi) and (address.is_sure or work.is_chosen):
                links.append(Outlink(address.start, address.end, url, "doi" if address.doi else "url", look))
    if settings.ref_title_link and work.doi:
        prose = text[: addresses[0].start] if addresses else text
        if span := next(_find_titles(prose, work.titles), None):
            links.insert(0, Outlink(*span, doi_url(work.doi), "title", Look(settings.link_color)))
    return links


def missing_doi(text: str, work: Work, settings: LinkSettings) -> str:
    """What to add to an entry that does not print its DOI, so that there is something to click."""
    if not work.doi or not (settings.doi or work.is_chosen) or any(address.doi for address in find_addresses(text)):
        return ""
    return f" {doi_url(work.doi)}"


def cut_into_pieces(wording: Sequence[StyledText], links: Sequence[Outlink]) -> Iterator[Piece]:
    offset = 0
    for styled in wording:
        end = offset + len(styled.text)
        cuts = {offset, end, *(edge for link in links for edge in (link.start, link.end) if offset < edge < end)}
        for start, stop in pairwise(sorted(cuts)):
            content = replace(styled, text=styled.text[start - offset : stop - offset])
            link = next((link for link in links if link.start <= start < link.end), None)
            yield Piece(content, link.url, link.look) if link else Piece(content)
        offset = end


def _find_titles(text: str, titles: Sequence[str]) -> Iterator[tuple[int, int]]:
    haystack = lower(fold(text))
    for title in titles:
        if (needle := lower(fold(title)).strip(" .")) and (start := haystack.find(needle)) >= 0:
            yield start, start + len(needle)
