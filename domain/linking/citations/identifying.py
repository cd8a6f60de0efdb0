"""Which entry the authors and the date of a citation identify."""

from collections.abc import Sequence
from typing import NamedTuple

from attestary.domain.linking.bibliography.dates import Date
from attestary.domain.linking.bibliography.entries import Entry
from attestary.domain.linking.citations.attributions import Attribution
from attestary.domain.linking.citations.authors import AuthorIndex, Reading
from attestary.domain.linking.mentions import Verdict

_GOOD_FIT = 12
_MISSPELLED = "The bibliography spells the name differently."


class Identity(NamedTuple):
    first: int  # The word at which the names begin.
    verdict: Verdict


def identify(cited: Attribution, date: Date, index: AuthorIndex) -> Identity | None:
    """None when the words are nobody's name."""
    dated = list(index.readings(cited, date.year))
    dated = dated or [reading for reading in index.readings(cited) if _may_be_dated(reading.entry, date)]
    if exact := [reading for reading in dated if not reading.strangers]:
        first = min(reading.first for reading in exact)
        exact = [reading for reading in exact if reading.first == first]
        verdict = _choose(exact, date)
        if cited.others and verdict.status == "ready" and all(reading.entry.has_sole_author for reading in exact):
            verdict = Verdict.remarked(verdict.candidates[0], "The reference names only one author.")
        if cited.is_second_author(first) and verdict.status == "ready":
            verdict = Verdict.doubtful(verdict.candidates, "The citation names another author first.")
        return Identity(first, verdict)
    named = cited.first_name()
    if named is None:
        return None
    # In "Okorro, Lind & Tam (2015)", shape alone takes the first name for the end of a clause.
    earlier = [one for one in index.misspelled_readings(cited, 0, date.year) if one.first < named and not one.strangers]
    if earlier := [one for one in earlier if cited.words[one.first].is_capitalised and one.fit >= _GOOD_FIT]:
        return Identity(earlier[0].first, Verdict.doubtful(_ids(_best(earlier)), _MISSPELLED))
    return Identity(named, _nearest(cited, named, date, index))


def _may_be_dated(entry: Entry, date: Date) -> bool:
    return date.year in entry.other_years if date.year.isdigit() else entry.date is None


def _choose(readings: list[Reading], date: Date) -> Verdict:
    """Among works whose first author and year are right."""
    position = ord(date.letter or "a") - ord("a")
    if lettered := [reading for reading in readings if date.letter and _letter(reading) == date.letter]:
        return _only(_best(lettered), date)
    if not date.letter:
        best = _best(readings)
        return _only(_best([reading for reading in best if not _letter(reading)] or best), date)
    best = _best([reading for reading in readings if not _letter(reading)])
    if len(best) == 1 and position < len(readings):
        return Verdict.ready(best[0].entry.id, 0.8)
    if position >= len(best):
        return Verdict.unmatched(f"No work by these authors is dated {date}.", _ids(readings))
    reason = f"The bibliography has no letters on these authors' works of {date.year}, so its order was followed."
    return Verdict.remarked(best[position].entry.id, reason)


def _only(best: list[Reading], date: Date) -> Verdict:
    ids, confidence = _ids(best), 1.0 if best[0].fit >= _GOOD_FIT else 0.8
    return Verdict.among(ids, f"{len(ids)} references fit these authors and {date}.", confidence)


def _nearest(cited: Attribution, named: int, date: Date, index: AuthorIndex) -> Verdict:
    """No entry fits. One slip, in a co-author, the spelling or the year, leaves a suggestion."""
    readings = [reading for reading in index.readings(cited) if reading.first >= named]
    if dated := [reading for reading in readings if reading.entry.year == date.year]:
        return Verdict.doubtful(_ids(_best(dated)), "The first author and the year fit, but the co-authors differ.")
    misspelled = [reading for reading in index.misspelled_readings(cited, named, date.year) if not reading.strangers]
    if misspelled:
        return Verdict.doubtful(_ids(_best(misspelled)), _MISSPELLED)
    same_authors = [reading for reading in readings if not reading.strangers and reading.fit >= _GOOD_FIT]
    if close := [reading for reading in same_authors if _may_be_mistaken(reading.entry, date)]:
        dated_as = f"is dated {close[0].entry.year}" if close[0].entry.year != "n.d." else "has no date"
        return Verdict.doubtful(_ids(close), f"The authors fit, but their work {dated_as}.")
    return Verdict.unmatched("The bibliography has no work by these authors with this date.", _ids(same_authors))


def _may_be_mistaken(entry: Entry, cited: Date) -> bool:
    """Online and print years differ by one, a work in press gains a year, and a title or a visit has one too."""
    one, other = entry.year, cited.year
    return not (one.isdigit() and other.isdigit()) or abs(int(one) - int(other)) == 1 or other in entry.text


def _best(readings: list[Reading]) -> list[Reading]:
    top = max((reading.fit for reading in readings), default=0)
    return [reading for reading in readings if reading.fit == top]


def _ids(readings: Sequence[Reading]) -> list[str]:
    return list(dict.fromkeys(reading.entry.id for reading in readings))


def _letter(reading: Reading) -> str:
    return reading.entry.date.letter if reading.entry.date else ""
