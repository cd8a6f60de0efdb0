"""Each quotation of a letter, with the exhibits that the letter gives for it."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from attestary.domain.cases.authorities import Authority, authorities_in
from attestary.domain.cases.citations import Reference, citations_in
from attestary.domain.cases.prose import BLOCK, NOTE_END, NOTE_START
from attestary.domain.cases.quoted_spans import Span, quoted_spans

LONGEST_TERM = 4  # In words.

_QUOTED, _NOTED, _CITED = "\ue001", "\ue002", "\ue003"  # Each blanks out one kind of thing.
_NOTE = re.compile(f"{NOTE_START}[^{NOTE_END}]*{NOTE_END}")
_SIGNAL = (
    r"(?i:see|also|generally|e\.g\.|cf\.|accord|quoting|(?:emphasis|[\w ]+ omitted)[\w ]*|attached|enclosed|as|at)"
)
_JUST_BEFORE_A_CITATION = re.compile(rf"(?:[\s.,;:()\[\]—–>{_NOTED}-]|{_SIGNAL}|(?:(?:and|or)\s+)?{_QUOTED})*+")
_JUST_AFTER_A_CITATION = re.compile(rf"\s*(?:[.,;:()\[\]—–\n{_NOTED}]|$)")
_IN_A_STRING_CITE = re.compile(rf"(?:[\s,;&]|and|{_SIGNAL}|\([^(){_QUOTED}]*\))*+")
_BLOCKS_CITATION = re.compile(r"(?i)[\s(\[—–]*(?:see\s+)?(?:(?:also\s+)?(?:id|ibid)\b[^\n]{0,20})?$")
_ABBREVIATION = (
    r"(?<!\b[A-Z])(?<!\b(?:Dr|Mr|Ms|No|St|Jr|pp|vs|al|cf|Cf))(?<!\b(?:Mrs|Inc|Ltd|Cir|e\.g|i\.e))(?<!\bProf)"
)
_SENTENCE_END = re.compile(rf"(?:{_ABBREVIATION}[.?!][)\]]?{_NOTED}*(?=\s+[A-Z{_QUOTED}{_CITED}])|\n)")
_SPEECH = re.compile(
    r"""(?ix)\b(?:wr[io]t(?:e|es|ten|ing)|sa(?:ys?|id|ying)|stat(?:e[sd]|ing)|not(?:e[sd]|ing)|add(?:s|ed|ing)|reads?
    |(?:call|explain|attest|confirm|report|remark|hail|recall|affirm|term|laud)(?:s|ed|ing)|according\s+to|words
    |(?:describ|prais|declar|conclud|observ|continu|emphasi[sz]|characteri[sz]|quot|opin)(?:e[sd]|ing)|testifie[sd])\b"""
)
_OF_THE_LAW = re.compile(
    r"""(?ix)\b(?:regulat(?:ions?|ory)|statut(?:es?|ory)|criteri(?:on|a)|prongs?|standard|courts?|congress|USCIS|AAO
    |the\s+(?:act|law|service|officer)|RFE|request\s+for\s+evidence|precedent|requirements?)\b"""
)
_OPENS_A_PARENTHETICAL = re.compile(rf"{_CITED}\s*\((?:\w+ing(?:\s+that)?:?\s+)?$")
_DEFINES = re.compile(r"(?i)(?:\((?:(?:here(?:in)?after|collectively|together|the|an?|or)[,\s]+)*|so-called\s+)$")


class Quotation(NamedTuple):
    text: str
    references: list[Reference]  # It must be in one of these.
    is_certain: bool  # If not, the exhibit is only cited nearby, and these may well be someone else's words.


class _Place(NamedTuple):
    """Of a quotation's sentence."""

    paragraph_start: int
    start: int
    end: int
    paragraph_end: int


class CitedProse:
    def __init__(self, prose: str) -> None:
        self._prose = prose
        self._notes = [note.span() for note in _NOTE.finditer(prose)]
        self._body = _blanked(prose, self._notes, _NOTED)
        in_notes = [
            span._replace(start=span.start + start + 1, end=span.end + start + 1)
            for start, end in self._notes
            for span in quoted_spans(prose[start + 1 : end - 1])
        ]
        self._spans = [self._up_to_its_citation(span, self._body) for span in quoted_spans(self._body)]
        self._spans_in_notes = [self._up_to_its_citation(span, prose) for span in in_notes]
        unquoted = list(_blanked(prose, [span[:2] for span in self._spans], _QUOTED))
        for start, end in self._notes:  # A note's mark may stand inside a quotation.
            unquoted[start:end] = prose[start:end]
        self._unquoted = _blanked("".join(unquoted), [span[:2] for span in self._spans_in_notes], _QUOTED)
        self.authorities = authorities_in(prose, self._unquoted)
        self._starts = [one.start for one in self.authorities]

    def quotations(self) -> Iterator[Quotation]:
        """Those for which some exhibit is given."""
        bare = _blanked(self._unquoted, [one[:2] for one in self.authorities], _CITED)
        for spans, text, outline in (
            (self._spans, self._body, _blanked(bare, self._notes, _NOTED)),
            (self._spans_in_notes, self._prose, bare.replace(NOTE_START, "\n").replace(NOTE_END, "\n")),
        ):
            outline = _with_final_stops(outline, text, spans)
            for span in spans:
                words = _words_of(span, text)
                cited, is_certain = self._source_of(span, outline, is_term=len(words.split()) <= LONGEST_TERM)
                if references := [reference for one in cited for reference in one.references]:
                    yield Quotation(words, references, is_certain)

    def _source_of(self, span: Span, outline: str, *, is_term: bool) -> tuple[list[Authority], bool]:
        """In the outline, quotations, notes and citations are blanked, so that only the letter's own words show."""
        place = _place_of(span, outline)
        lead, sentence = outline[place.start : span.start], outline[place.start : place.end]
        before = self._between(place.start, span.start)[-1:]
        if before and _OPENS_A_PARENTHETICAL.search(lead):
            return before, True
        if is_term and _DEFINES.search(lead):
            return [], False
        follows_the_law, is_spoken = bool(before and not before[0].references), bool(_SPEECH.search(sentence))
        if attached := self._attached(span, outline, sentence_end=place.end, has_own=bool(before)):
            return attached, is_spoken or not follows_the_law
        is_legal = follows_the_law or bool(_OF_THE_LAW.search(sentence))
        if in_sentence := before or self._between(span.end, place.end)[:1]:
            is_introduced = bool(before) and (is_spoken or span.is_block or lead.rstrip().endswith(":"))
            is_own = not is_legal and (is_spoken or not is_term)
            return self._string_cite(in_sentence[0], outline), is_introduced or is_own
        if is_legal or (is_term and not is_spoken):
            return [], False
        earlier, later = (
            self._between(place.paragraph_start, place.start),
            self._between(place.end, place.paragraph_end),
        )
        nearby = earlier[-1:] + later[:1]
        return nearby, (is_spoken or span.is_block) and all(one.references for one in nearby)

    def _attached(self, span: Span, outline: str, *, sentence_end: int, has_own: bool) -> list[Authority]:
        """What is cited right after it, in the text or in a note. `has_own` says that its sentence cites before it."""
        following = self.authorities[bisect_left(self._starts, span.start) :][:1]
        if not following:
            return []
        [first], gap = following, outline[span.end : following[0].start]
        if not _JUST_BEFORE_A_CITATION.fullmatch(gap) or ("\n" in gap and not self._stands_alone(span, first, outline)):
            return []
        if outline[first.start] == _NOTED:
            return self._between(first.start, next(end for _, end in self._notes if end > first.start))
        # In "“…” Exhibit 4 shows more", the citation is the subject of the next sentence.
        goes_on = not _JUST_AFTER_A_CITATION.match(outline, first.end) or (has_own and outline[first.end :][:1] == ",")
        is_subject = first.start >= sentence_end and goes_on and not gap.strip()
        return [] if is_subject and first.references else self._string_cite(first, outline)

    def _stands_alone(self, span: Span, citation: Authority, outline: str) -> bool:
        """Whether a citation that begins the next paragraph is for the quotation above it."""
        is_own_paragraph = span.is_block or outline[span.start - 1 : span.start] in ("", "\n")
        return is_own_paragraph and bool(not citation.references or _JUST_AFTER_A_CITATION.match(outline, citation.end))

    def _string_cite(self, first: Authority, outline: str) -> list[Authority]:
        """With those that follow it, as in "Ex. 4 at 2; Ex. 5". If the first is the law, so is the quotation."""
        cited = [first]
        for one in self.authorities[bisect_left(self._starts, first.end) :] if first.references else ():
            if not _IN_A_STRING_CITE.fullmatch(outline, cited[-1].end, one.start):
                break
            cited.append(one)
        return cited

    def _between(self, start: int, end: int) -> list[Authority]:
        return self.authorities[bisect_left(self._starts, start) : bisect_left(self._starts, end)]

    def _up_to_its_citation(self, span: Span, text: str) -> Span:
        """A block, or a quotation that is never closed, may have its citation inside it."""
        inside = text[span.start : span.end]
        if span.is_block:
            starts = [one.start for one in citations_in(inside) if len(inside) - one.end < 80][:1]
        else:
            starts = [] if span.is_closed else [one.start for one in citations_in(inside)][:1]
        if span.is_closed and not span.is_block:
            return span
        before = inside[: starts[0]] if starts else inside
        tail = _BLOCKS_CITATION.search(before)
        assert tail
        return span._replace(end=span.start + max(len(before[: tail.start()].rstrip("> \n")), 1))


def _place_of(span: Span, outline: str) -> _Place:
    """The sentence of a block, or of a paragraph that follows a colon, is the one that leads into it."""
    lead_end, above = span.start, outline[: span.start].rstrip(f" \n{_NOTED}")
    if "\n" in outline[len(above) : span.start] and (span.is_block or above.endswith(":")):
        lead_end = len(above.rstrip("."))
    paragraph_start = outline.rfind("\n", 0, lead_end) + 1
    ends = (found.end() for found in _SENTENCE_END.finditer(outline, paragraph_start, lead_end + 1))
    end, paragraph_end = _SENTENCE_END.search(outline, span.end - 1), outline.find("\n", span.end)
    return _Place(
        paragraph_start=paragraph_start,
        start=max((one for one in ends if one <= lead_end), default=paragraph_start),
        end=end.end() if end else len(outline),
        paragraph_end=len(outline) if paragraph_end < 0 else paragraph_end,
    )


def _words_of(span: Span, text: str) -> str:
    inside = text[span.start : span.end].replace(_NOTED, "")
    if span.is_block:
        inside = re.sub(rf"(?m)^{BLOCK.strip()}", "", inside).strip().removeprefix("“").removesuffix("”")
    else:
        inside = inside[1 : -1 if span.is_closed else None]
    return " ".join(inside.split())


def _with_final_stops(outline: str, text: str, spans: Iterable[Span]) -> str:
    """A full stop inside the closing mark ends the letter's own sentence too."""
    stops = [span for span in spans if text[span.start : span.end].rstrip("”\"’'»" + _NOTED).endswith((".", "?", "!"))]
    return _blanked(outline, [(span.end - 1, span.end) for span in stops], ".")


def _blanked(text: str, spans: Iterable[tuple[int, int]], sign: str) -> str:
    letters = list(text)
    for start, end in spans:
        letters[start:end] = sign * (end - start)
    return "".join(letters)
