"""Citations that name an author and no year, as MLA's do: "(Harlow 44)", "(Harlow, Guilds 44)", "(“Guilds” 4)"."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from attestary.domain.linking.bibliography.dates import DATE
from attestary.domain.linking.bibliography.entries import Entry
from attestary.domain.linking.bibliography.names import PARTICLES, key_of, keys_in
from attestary.domain.linking.citations.attributions import Attribution, read_attribution
from attestary.domain.linking.citations.authors import AuthorIndex
from attestary.domain.linking.mentions import Mention, Verdict
from attestary.domain.linking.paragraphs import Place
from attestary.domain.linking.passages import Passage

NO_YEAR = "It names the author, but no year."

_SHORTEST_TITLE = 4
_PARENTHESIS = re.compile(r"\(([^()]{2,})\)")
_PART = re.compile(r"(?:[^;,]|,(?<!et al\.,)|,(?! [A-Z][a-z]+ et al)){2,}")  # "Roy et al., Vik et al." is two.
_CITATION = re.compile(
    r" ?(?i:(?:see(?: also)?|cf\.|vgl\.|e\.g\.|qtd\. in|siehe),? ){0,2}"
    r"(?P<names>[^\d“\"]{0,200}[“\"][^“”\"]{2,200}[”\"]|[^\d]{2,200}?)"
    r"(?P<pages>[,:]? (?:(?:pp?|pars?|ch|S)\.? ?)?(?:\d{1,4}|[ivxl]{1,6}\b)[\d ,.f-]{0,30})? ?"
)
_WITH_TITLE_AND_YEAR = re.compile(
    r"[(;] ?(?P<names>[^\d();,]{2,60}), (?P<title>[^\d();][^();]{5,200}?),? (?P<year>\d{4})(?=[,;)])"
)
_TITLE = re.compile(r"(?:^|,? )[“\"](.+)[”\"]|, (?!.*\band )(?!et al)(.+)")


class AuthorPageCitations:
    def __init__(self, entries: Sequence[Entry], index: AuthorIndex) -> None:
        self._by_opening: dict[str, list[Entry]] = defaultdict(list)
        for entry in entries:
            self._by_opening[_opening(entry.text)[:_SHORTEST_TITLE]].append(entry)
        self._index = index

    def find(self, passages: Sequence[Passage]) -> Iterator[Mention]:
        for passage in passages:
            for parenthesis in _PARENTHESIS.finditer(passage.baseline):
                for part in _PART.finditer(passage.baseline, *parenthesis.span(1)):
                    cited = _CITATION.fullmatch(passage.baseline, *part.span())
                    if cited is None or _defines_initials(passage, parenthesis):
                        continue
                    if verdict := self._judge(cited["names"], cited["pages"] or ""):
                        yield Mention(Place(passage.index, *cited.span("names")), "cite", verdict)

    def find_with_title_and_year(self, passages: Sequence[Passage]) -> Iterator[Mention]:
        """Word's Chicago and APA add the title where an author has several works: "(Harlow, Guilds 1994)"."""
        for passage in passages:
            for found in _WITH_TITLE_AND_YEAR.finditer(passage.baseline) if "(" in passage.text else ():
                attribution = read_attribution(found["names"])
                works = [one for one in self._works_of(attribution) if one.year == found["year"]] if attribution else []
                ids = [one.id for one in _titled(works, found["title"])]
                if ids:
                    verdict = Verdict.among(ids, f"{len(ids)} references fit this author, title and year.")
                    yield Mention(Place(passage.index, found.start("names"), found.end("year")), "cite", verdict)

    def _judge(self, names: str, pages: str) -> Verdict | None:
        title = _TITLE.search(names)
        authors, words = (names[: title.start()], title[1] or title[2]) if title else (names, "")
        attribution = read_attribution(authors) if authors else None
        works = self._works_of(attribution) if attribution else []
        if words:
            works = _titled(works, words) if authors else self._opening_with(words)
        if not works:
            is_cited = attribution and (attribution.others or (pages and _is_a_name(authors)))
            return Verdict.unmatched("The bibliography has no work by these authors.") if is_cited else None
        if DATE.search(pages) and works[0].is_author_date:
            return None  # It has its year.
        ids = [work.id for work in works]
        if works[0].is_author_date and not words:
            return Verdict.doubtful(ids, NO_YEAR)
        return Verdict.among(ids, f"{len(ids)} references fit these authors, and it does not say which.", 0.8)

    def _works_of(self, cited: Attribution) -> list[Entry]:
        """Only given names may stand before the surname."""
        readings = [
            reading
            for reading in self._index.readings(cited)
            if not reading.strangers and cited.words[reading.first].is_capitalised
            if all(
                word.is_initials or word.key in PARTICLES or word.text in reading.entry.lead
                for word in cited.words[: reading.first]
            )
        ]
        best = max((reading.fit for reading in readings), default=0)
        return list({reading.entry.id: reading.entry for reading in readings if reading.fit == best}.values())

    def _opening_with(self, title: str) -> list[Entry]:
        """A work with no author is listed and cited by its title."""
        wanted = _opening(title)
        return [
            one for one in self._by_opening.get(wanted[:_SHORTEST_TITLE], []) if _opening(one.text).startswith(wanted)
        ]


def _defines_initials(passage: Passage, parenthesis: re.Match[str]) -> bool:
    """As in "the Office for National Statistics (ONS)"."""
    capitals = "".join(re.findall(r"\b[A-Z]", passage.before(parenthesis.start(), 120)))
    return parenthesis[1].isupper() and capitals.endswith(parenthesis[1])


def _opening(title: str) -> str:
    return key_of(re.sub(r"^\W*(?:The|An?) ", "", title[:200]))


def _titled(works: Sequence[Entry], title: str) -> list[Entry]:
    """Co-authors after a comma are no title."""
    wanted = keys_in(title)
    return [work for work in works if wanted <= keys_in(work.item.text) and not wanted <= keys_in(work.lead)]


def _is_a_name(text: str) -> bool:
    """As "Harlow" is, but not "Table", "Act" or "Windows", which are followed by numbers too."""
    return bool(re.fullmatch(r"[A-Z][a-z]{2,} (?:and|&) [A-Z][a-z]{2,}", text))
