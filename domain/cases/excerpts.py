"""Which pages of the exhibits a model is given, within a budget."""

from collections.abc import Collection, Mapping, Sequence
from itertools import zip_longest

from attestary.domain.files.page_text import PageText

BUDGET = 60_000  # Characters in one prompt: about 15,000 tokens, or 20 full pages.
LONGEST_PAGE = 6000

Place = tuple[str, int]  # An exhibit's label, and a page.


def excerpts(pages: Mapping[str, Sequence[PageText]], cited: Collection[Place] = ()) -> dict[Place, str]:
    """The cited pages come first. Then each exhibit's first page, each one's second, and so on."""
    by_exhibit = ([(label, number) for number in range(1, len(own) + 1)] for label, own in pages.items())
    in_turn = [place for places in zip_longest(*by_exhibit) for place in places if place]
    chosen, left = dict[Place, str](), BUDGET
    for label, number in sorted(in_turn, key=lambda place: place not in cited):
        text = " ".join(pages[label][number - 1].text.split())
        if len(text) > LONGEST_PAGE:
            text = f"{text[:LONGEST_PAGE]} (the rest of the page is left out)"
        if 0 < len(text) <= left:
            chosen[label, number], left = text, left - len(text)
    return chosen
