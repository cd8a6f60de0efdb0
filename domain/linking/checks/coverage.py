"""What the scan did not do, so that no finding is never mistaken for no fault."""

from collections import Counter
from collections.abc import Iterator, Sequence

from attestary.domain.linking.bibliography.entries import Entry
from attestary.domain.linking.bibliography.names import key_of
from attestary.domain.linking.checks.faults import Fault
from attestary.domain.linking.citations.authors import MOST_NAMESAKES
from attestary.domain.linking.crossrefs.pointers import extents_of
from attestary.domain.linking.graph import TARGET_TYPES
from attestary.domain.linking.settings import CiteStyle, LinkSettings


def too_many_namesakes(entries: Sequence[Entry]) -> Iterator[Fault]:
    """A citation with a year is compared with an author's works of that year, and one without with all of them."""
    counts: Counter[tuple[str, str]] = Counter()
    for entry in entries:
        name, year = entry.byline.surnames[0], entry.year if entry.is_author_date else ""
        counts[key_of(name), year] += 1
        if counts[key_of(name), year] == MOST_NAMESAKES + 1:
            cited = f"{name} {year}".strip()
            text = f"Citations of {cited} were compared only with the first {MOST_NAMESAKES} such entries."
            yield Fault("limit_reached", text, [entry.place], entry.id)


def not_checked(
    settings: LinkSettings, *, style: CiteStyle | None, entries: int, elsewhere: int, locked: int
) -> Iterator[str]:
    if not settings.wants_citations:
        yield "Citations, which the settings turn off."
    elif style is None:
        yield "Citations: none was recognised."
    if not entries:
        yield "The bibliography: none was found."
    elif not settings.crossref:
        yield "Whether the references exist, are correct or were retracted. That takes the setting crossref."
    if kinds := [TARGET_TYPES[kind] for kind, extent in extents_of(settings).items() if extent == "off"]:
        yield f"Cross-references of these kinds, which the settings turn off: {', '.join(kinds)}."
    if elsewhere:
        yield f"Cross-references that seem to point into a supplement or another work: {elsewhere}."
    if locked:
        yield (
            f"Checked but not linked, since a link would change how the file reads: {locked}. "
            "They are in a content control or a field that cannot take one."
        )
    yield "Text in pictures, equations, comments and tracked deletions."
