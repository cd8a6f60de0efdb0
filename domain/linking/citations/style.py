"""The citations of a manuscript, in its prevailing style: the notation that reaches most of the bibliography."""

from collections.abc import Sequence

from msgspec.structs import replace

from attestary.domain.linking.bibliography.locating import Bibliography
from attestary.domain.linking.citations.author_year import AuthorYearCitations
from attestary.domain.linking.citations.enclosed import after_the_word_reference, in_brackets, in_parentheses
from attestary.domain.linking.citations.numbers import Group, NumberedEntries, cite_numbers
from attestary.domain.linking.citations.superscripts import flattened_numbers, raised_numbers
from attestary.domain.linking.mentions import Mention, Verdict
from attestary.domain.linking.passages import Passage
from attestary.domain.linking.settings import CiteStyle, LinkSettings

# In order of precedence, should two reach equally far.
_STYLES: dict[str, CiteStyle] = {
    "brackets": "number",
    "names": "author-year",
    "raised": "superscript",
    "parentheses": "number",
}


def find_citations(
    passages: Sequence[Passage], bibliography: Bibliography, settings: LinkSettings
) -> tuple[CiteStyle | None, list[Mention]]:
    if not settings.refs or settings.cite_style == "off":
        return None, []
    entries = NumberedEntries(bibliography)

    def numbered(groups: list[Group]) -> list[Mention]:
        return list(cite_numbers(groups, entries, settings))

    finders = {
        "brackets": lambda: numbered(in_brackets(passages)),
        "raised": lambda: numbered(raised_numbers(passages)),
        "parentheses": lambda: numbered(in_parentheses(passages)),
        "names": lambda: AuthorYearCitations(bibliography.entries, settings).find(passages),
    }
    found: dict[str, list[Mention]] = {}
    reach: dict[str, float] = {}
    for notation in (name for name in _STYLES if settings.cite_style in ("auto", _STYLES[name])):
        found[notation] = finders[notation]()
        reach[notation] = _reach(notation, found[notation], entries, settings)
        if reach[notation] > max(10, 0.8 * len(bibliography.entries)):
            break  # Nothing else can prevail.
    leader = max(reach, key=reach.__getitem__)
    if not reach[leader] and settings.cite_style == "auto":
        leader = max(("brackets", "names"), key=lambda name: len(found[name]))
    mentions = found[leader]
    for notation in {"brackets", "names"} & found.keys() - {leader}:
        mentions += _minority(notation, found[notation], reach[notation] / max(reach[leader], 1), entries)
    if leader == "raised":
        mentions += [mention for mention in numbered(flattened_numbers(passages)) if mention.verdict.target_id]
    if leader != "names":
        mentions += numbered(after_the_word_reference(passages))
    return _STYLES[leader] if mentions else None, mentions


def _reach(notation: str, mentions: list[Mention], entries: NumberedEntries, settings: LinkSettings) -> float:
    reached = {target for m in mentions if m.verdict.target_id for target in (m.verdict.target_id, *m.implied)}
    if notation == "names" or entries.are_printed or settings.cite_style != "auto":
        return len(reached)
    # Against a list without numbers, a few stray figures prove nothing.
    return 0.9 * len(reached) if notation == "brackets" or 2 * len(reached) > entries.highest else 0


def _minority(notation: str, mentions: list[Mention], share: float, entries: NumberedEntries) -> list[Mention]:
    """Brackets and names are distinctive enough to count beside another style, as when two drafts were merged."""
    if notation == "brackets" and not entries.are_printed:
        return []
    if share >= 0.5:
        return mentions
    reason = "The manuscript's other citations are in another style."
    ready = [mention for mention in mentions if mention.verdict.status == "ready" and notation == "brackets"]
    return [replace(mention, verdict=Verdict.held(mention.verdict.candidates, reason)) for mention in ready]
