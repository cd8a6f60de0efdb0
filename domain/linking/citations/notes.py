"""Works cited in notes by author and title, in full or in short, and "ibid." wherever it stands."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from attestary.domain.linking.bibliography.entries import Entry
from attestary.domain.linking.bibliography.names import ET_AL, PARTICLES, WORD, key_of, keys_in
from attestary.domain.linking.citations.attributions import CONJUNCTIONS
from attestary.domain.linking.citations.authors import MOST_NAMESAKES
from attestary.domain.linking.mentions import Mention, Verdict
from attestary.domain.linking.paragraphs import Place
from attestary.domain.linking.passages import Passage

_FILLERS = CONJUNCTIONS | PARTICLES | {"the", "a", "an", "of", "in", "ed", "eds", "hg", "hrsg", "u", "others"}
# What follows a name that cites with no title: a page, or words for "as cited before".
_SAME_WORK = re.compile(
    rf"(?:,? {ET_AL})?(?:,? ?\(?(?:(?:op|loc|art)\.? ?cit|cit\.|a\. ?a\. ?O|supra|wie Anm|n\.? \d)"
    r"|[,:] (?:(?:pp?|S)\. ?)?\d{1,3}\b)"
)
_IBID = re.compile(r"[IiEeТт](?<!\w.)(?:bid(?:em)?\b\.?|bd(?:a|\b)\.?|benda\b|(?<=I)d\.(?= at |$)|ам же)")
_CLAUSE_STARTS = re.compile(r"(?:^\W*|; )(?:(?i:see|cf\.|van|von|de[lnr]?) ){0,3}$")
_CLAUSE_ENDS = re.compile(rf"(?:,? {ET_AL})?\.? ?(?:;|$)")
_OTHERS = re.compile(rf",? {ET_AL}")
_MOST_WORDS = 40


class _Reading(NamedTuple):
    title_words: int  # How many words of the entry, past its authors, the note repeats.
    end: int  # Of the names and the title.
    reach: int  # Of all that the note repeats.
    entry: Entry


def cite_in_notes(passages: Sequence[Passage], entries: Sequence[Entry]) -> Iterator[Mention]:
    notes = [passage for passage in passages if passage.source.container == "note"]
    by_name: dict[str, list[Entry]] = defaultdict(list)
    for entry in entries if notes else ():
        names = [word for word in WORD.findall(entry.byline.surnames[0]) if key_of(word) not in _FILLERS]
        names = names if entry.byline.is_personal else names[:1]
        if entry.byline.is_given_name_first:  # Or so it seems: French lists print "Roy Ada".
            names += WORD.findall(entry.lead)[:1]
        for key in dict.fromkeys(map(key_of, names)):
            by_name[key].append(entry)
    for note in notes if by_name else ():
        yield from _cited_in(note, by_name)


def repeat_citations(passages: Sequence[Passage], citations: Sequence[Mention]) -> Iterator[Mention]:
    """Each "ibid." means the citation before it, which in a note must be in that note or the one before."""
    by_paragraph: dict[int, list[Mention]] = defaultdict(list)
    for citation in citations:
        by_paragraph[citation.place.paragraph].append(citation)
    last: Mention | None = None
    last_note = 0
    for passage in passages if citations else ():
        note = passage.source.note
        if passage.source.container == "note" and not (note and last_note and 0 <= note - last_note <= 1):
            last = None
        repeats = [Place(passage.index, *found.span()) for found in _IBID.finditer(passage.text)]
        cited = {citation.place: citation for citation in by_paragraph.get(passage.index, ())}
        for place in sorted([*repeats, *cited]):
            if place in cited:
                last = cited[place]
            elif last and last.verdict.target_id and passage.source.container == "note":
                yield Mention(place, "cite", last.verdict)
            elif last and last.verdict.target_id:  # In prose it may mean any work of the citation before.
                yield Mention(place, "cite", Verdict.held(last.verdict.candidates, "It may mean the work cited last."))
            last_note = note


def _cited_in(note: Passage, by_name: dict[str, list[Entry]]) -> Iterator[Mention]:
    words, floor = list(WORD.finditer(note.baseline)), 0
    for at, word in enumerate(words):
        namesakes = by_name.get(key_of(word[0]), [])[:MOST_NAMESAKES]
        works = [one for one in namesakes if not word[0].islower() or word[0] in one.lead]
        if word.start() < floor or not works:
            continue
        readings = [_read(entry, word, words[at + 1 : at + _MOST_WORDS]) for entry in works]
        most = max(reading.title_words for reading in readings)
        best = [reading for reading in readings if reading.title_words == most]
        is_set_off = re.search(r"[,:.] ?\W?\w+$", note.baseline[word.start() : best[0].end])
        stands_alone = _CLAUSE_STARTS.search(note.baseline, max(word.start() - 20, 0), word.start()) and (
            _CLAUSE_ENDS.match(note.baseline, best[0].end)
        )
        if most > 1 or (most and is_set_off) or stands_alone or _SAME_WORK.match(note.baseline, best[0].end):
            ids, floor = [reading.entry.id for reading in best], best[0].reach
            verdict = Verdict.among(ids, f"{len(ids)} references fit this author and title.", 0.9)
            yield Mention(Place(note.index, word.start(), best[0].end), "cite", verdict)


def _read(entry: Entry, name: re.Match[str], following: Sequence[re.Match[str]]) -> _Reading:
    # An organisation's name is not told from a title that follows it after a comma.
    authors = keys_in(entry.lead if entry.byline.is_personal else entry.lead.partition(", ")[0])
    title, whole = keys_in(entry.title_text or ""), keys_in(entry.whole_text) | authors
    count, end, reach = 0, name.end(), name.end()
    for at, word in enumerate(following):
        key = key_of(word[0])
        if ";" in name.string[reach : word.start()] and (count or key not in authors):
            break
        others = _OTHERS.match(name.string, reach)
        if key in _FILLERS or (len(key) == 1 and not key.isdigit()) or (others and word.end() <= others.end()):
            continue
        if key not in whole and not count and word[0][0].isupper() and _is_coauthor(entry, following[at + 1 : at + 3]):
            continue
        if key not in whole or (key.isdigit() and not count):
            break
        is_still_in_title = end == reach and (key in title or (key in authors and not count))
        count += key not in authors
        end, reach = word.end() if is_still_in_title else end, word.end()
    return _Reading(count, end, reach, entry)


def _is_coauthor(entry: Entry, following: Sequence[re.Match[str]]) -> bool:
    """Whether a name that the entry lacks may be one that it cuts to an initial, or to "et al."."""
    return entry.byline.shortened or any(key_of(word[0]) in keys_in(entry.lead) for word in following)
