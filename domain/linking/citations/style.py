"""The citations of a manuscript, in its prevailing style: the notation that reaches most of the bibliography."""

from collections.abc import Sequence
from functools import cached_property

from msgspec.structs import replace

from attestary.domain.linking.bibliography.locating import Bibliography
from attestary.domain.linking.citations.author_page import NO_YEAR, AuthorPageCitations
from attestary.domain.linking.citations.author_year import AuthorYearCitations
from attestary.domain.linking.citations.authors import AuthorIndex
from attestary.domain.linking.citations.bare_years import cite_bare_years
from attestary.domain.linking.citations.enclosed import after_the_word_reference, in_brackets, in_parentheses
from attestary.domain.linking.citations.fields import settle_by_fields
from attestary.domain.linking.citations.keys import cite_keys
from attestary.domain.linking.citations.misnamed import suggest_uncited
from attestary.domain.linking.citations.notes import cite_in_notes, repeat_citations
from attestary.domain.linking.citations.numbers import Group, NumberedEntries, cite_numbers
from attestary.domain.linking.citations.overlooked import vouched_for
from attestary.domain.linking.citations.statutes import cite_statutes
from attestary.domain.linking.citations.superscripts import flattened_numbers, raised_numbers
from attestary.domain.linking.citations.twins import settle_twins
from attestary.domain.linking.mentions import Mention, Verdict, reached_by, without_overlaps
from attestary.domain.linking.passages import Passage
from attestary.domain.linking.settings import CiteStyle, LinkSettings

# In order of precedence, should two reach equally far.
_STYLES: dict[str, CiteStyle] = {
    "keys": "number",
    "brackets": "number",
    "names": "author-year",
    "raised": "superscript",
    "parentheses": "number",
    "author-page": "author-year",
}
_NUMBER_FINDERS = {"brackets": in_brackets, "raised": raised_numbers, "parentheses": in_parentheses}


def find_citations(
    passages: Sequence[Passage], bibliography: Bibliography, settings: LinkSettings
) -> tuple[CiteStyle | None, list[Mention]]:
    if not settings.wants_citations:
        return None, []
    entries, notations = bibliography.entries, _Notations(passages, bibliography, settings)
    leader = notations.prevailing()
    style, mentions = _STYLES[leader], notations.beside(leader)
    if settings.cite_style in ("auto", "author-year") and (in_notes := list(cite_in_notes(passages, entries))):
        style = "author-year" if len(reached_by(in_notes)) > len(reached_by(mentions)) else style
        # A note that cites by title also prints a publisher and a year, which are no author and date.
        noted = {mention.place.paragraph for mention in in_notes}
        mentions = [
            one for one in mentions if one.place.paragraph not in noted or one.verdict.status == "ready"
        ] + in_notes
    if leader == "names":
        cited = reached_by(mentions)
        uncited = [entry for entry in entries if entry.id not in cited]
        mentions = [*suggest_uncited(passages, mentions, uncited), *notations.without_year({one.id for one in uncited})]
    mentions = settle_by_fields(passages, list(without_overlaps(mentions)), entries)
    mentions = list(settle_twins(mentions, bibliography))
    return style if mentions else None, [*mentions, *repeat_citations(passages, mentions)]


class _Notations:
    """What each notation finds, looked for only when it is asked for."""

    def __init__(self, passages: Sequence[Passage], bibliography: Bibliography, settings: LinkSettings) -> None:
        self._passages = passages
        self._entries = bibliography.entries
        self._numbers = NumberedEntries(bibliography)
        self._settings = settings
        self._found: dict[str, list[Mention]] = {}

    def prevailing(self) -> str:
        allowed = [name for name, style in _STYLES.items() if self._settings.cite_style in ("auto", style)]
        # Names take longest to look for, and seldom prevail over a numbered list.
        for notation in sorted(allowed, key=lambda name: self._numbers.are_printed and _STYLES[name] == "author-year"):
            if self._reach(notation) > max(10, 0.8 * len(self._entries)):
                return notation  # Nothing else can prevail.
        if self._reach(leader := max(allowed, key=self._reach)):
            return leader
        distinctive = [name for name in allowed if name in ("brackets", "names")]
        return max(distinctive or allowed, key=lambda name: len(self._find(name)))

    def beside(self, leader: str) -> list[Mention]:
        """The leader's citations, with those that may go with it."""
        passages, mentions = self._passages, list(self._find(leader))
        for notation in sorted({"brackets", "names"} & self._found.keys() - {leader}):
            mentions += self._minority(notation, leader)
        if leader in _NUMBER_FINDERS:
            mentions += self._numbered(after_the_word_reference(passages))
        if leader == "raised":
            mentions += [one for one in self._numbered(flattened_numbers(passages)) if one.verdict.target_id]
        elif leader in _NUMBER_FINDERS and self._numbers.are_printed:
            mentions += self._numbered(
                vouched_for(passages, mentions, self._numbers, "[" if leader == "brackets" else "(")
            )
        return mentions

    def without_year(self, uncited: set[str]) -> list[Mention]:
        """In an author-year manuscript, a bare name is taken for a citation only if nothing else cites that entry."""
        return [
            replace(mention, verdict=Verdict.doubtful(candidates, NO_YEAR))
            for mention in (self._find("author-page") if uncited else ())
            if (candidates := [one for one in mention.verdict.candidates if one in uncited])
        ]

    def _find(self, notation: str) -> list[Mention]:
        if notation not in self._found:
            self._found[notation] = self._search(notation)
        return self._found[notation]

    def _search(self, notation: str) -> list[Mention]:
        passages, entries = self._passages, self._entries
        if notation == "keys":
            return list(cite_keys(passages, entries))
        if notation in _NUMBER_FINDERS:
            return self._numbered(_NUMBER_FINDERS[notation](passages))
        by_title = AuthorPageCitations(entries, self._authors)
        if notation == "author-page":
            return list(by_title.find(passages))
        by_year = AuthorYearCitations(self._authors, self._settings).find(passages)
        return [
            *cite_statutes(passages, entries),
            *by_title.find_with_title_and_year(passages),
            *by_year,
            *cite_bare_years(passages, entries, by_year),
        ]

    @cached_property
    def _authors(self) -> AuthorIndex:
        return AuthorIndex(self._entries)

    def _numbered(self, groups: list[Group]) -> list[Mention]:
        return list(cite_numbers(groups, self._numbers, self._settings))

    def _reach(self, notation: str) -> float:
        numbers = self._numbers
        if notation == "author-page" and numbers.are_printed:
            return 0
        found = [mention for mention in self._find(notation) if mention.verdict.target_id]
        reached = len({target for one in found for target in (one.verdict.target_id, *one.implied)})
        if notation == "author-page":
            return 0.5 * reached  # Names stand in brackets for other reasons too.
        if notation not in _NUMBER_FINDERS or numbers.are_printed or self._settings.cite_style != "auto":
            return reached
        # Against a list without numbers, a few stray figures prove nothing, and MLA's pages run past its end.
        if notation != "brackets" and 10 * len(found) < 9 * len(self._find(notation)):
            return 0
        return 0.9 * reached if notation == "brackets" or 2 * reached > numbers.highest else 0

    def _minority(self, notation: str, leader: str) -> list[Mention]:
        """Brackets and names are distinctive enough to count beside another style, as when two drafts were merged."""
        mentions = self._find(notation)
        if notation == "brackets" and not self._numbers.are_printed:
            return []
        if self._reach(notation) >= 0.5 * max(self._reach(leader), 1):
            return mentions
        reason = "The manuscript's other citations are in another style."
        ready = [mention for mention in mentions if mention.verdict.status == "ready" and notation == "brackets"]
        return [replace(mention, verdict=Verdict.held(mention.verdict.candidates, reason)) for mention in ready]
