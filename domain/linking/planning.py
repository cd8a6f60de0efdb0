"""From a scan and its review to the edits that the file needs."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence

from attestary.domain.linking.amendments import Amendment, StyledText
from attestary.domain.linking.analysis import Analysis
from attestary.domain.linking.bibliography.entries import Entry
from attestary.domain.linking.bibliography.lists import Item
from attestary.domain.linking.bibliography.outlinks import Work, cut_into_pieces, find_outlinks, missing_doi
from attestary.domain.linking.checks.loose_ends import NEVER_REACHED, SETTLED_BY_A_LINK
from attestary.domain.linking.decisions import Decision, chosen_target
from attestary.domain.linking.edits import Comment, Edits, Jump, Look, Replacement, WebLink
from attestary.domain.linking.graph import Finding, Match
from attestary.domain.linking.paragraphs import LINKED, LOCKED, Place, has_mark, text_at
from attestary.domain.linking.renumbering import renumber

_SAID_ONCE = ("no_bibliography", "duplicate_reference", "reference_incomplete")


class Plan:
    """The edits so far, with an account of them."""

    def __init__(self, analysis: Analysis, decisions: Mapping[str, Decision]) -> None:
        self._analysis = analysis
        self._settings = analysis.settings
        self._decisions = decisions
        self.edits = Edits()
        self.counts: Counter[str] = Counter()
        self.unmatched: list[Match] = []
        self.rewritten: list[str] = []
        self.held: dict[str, str] = {}
        self.findings: list[Finding] = []  # About the edits themselves.
        self._moved: set[int] = set()

    def renumber(self, obstacle_in: Callable[[int], str | None]) -> None:
        """It comes first. What it touches gets no link, which would be wrong once the changes were rejected."""
        renumbering = renumber(self._analysis, obstacle_in)
        self.edits.retyped += renumbering.retyped
        self.edits.reorderings += renumbering.reorderings
        self.findings.append(renumbering.finding)
        self._moved = renumbering.moved

    def link_matches(self) -> None:
        places = self._analysis.places
        citation, cross_reference = Look(self._settings.link_color), Look(self._settings.xref_link_color)
        retyped = {(one.place.paragraph, offset) for one in self.edits.retyped for offset in range(*one.place[1:])}
        for match in self._analysis.graph.matches:
            decision = self._decisions.get(match.ref_id)
            if target_id := chosen_target(match, decision):
                at, start, end = places[match.ref_id]
                if places[target_id].paragraph in self._moved or any((at, one) in retyped for one in range(start, end)):
                    continue
                look = citation if match.kind == "cite" else cross_reference
                self.edits.links.append(Jump(places[match.ref_id], target_id, look))
                self.edits.bookmarks[target_id] = _landing(places[target_id])
                self.counts[match.kind] += 1
            elif decision is None or decision.status != "skipped":
                self.unmatched.append(match)

    def amend_entries(self, amendments: Mapping[str, Amendment], obstacle_in: Callable[[int], str | None]) -> None:
        for entry in self._analysis.entries:
            decision, amendment = self._decisions.get(entry.id), amendments.get(entry.id)
            if (decision and decision.status == "skipped") or entry.place.paragraph in self._moved:
                continue
            work = _work(entry, amendment, decision)
            wording = amendment.wording if amendment and not (decision and decision.status == "link_only") else None
            obstacle = "its further lines" if entry.item.continued else obstacle_in(entry.place.paragraph)
            if wording and amendment and (reason := _objection(work, amendment, obstacle)):
                self.held[entry.id], wording = reason, None
            if wording:
                self._rewrite(entry, wording, work)
            else:
                self._link_entry(entry, work)

    def comment(self, further: Sequence[Finding]) -> None:
        """At the places of the scan's findings that the review's links have not settled, and on further ones."""
        places, paragraphs = self._analysis.places, self._analysis.paragraphs
        linked = {link.place for link in self.edits.links}
        reached = {places[target_id] for target_id in self.edits.bookmarks}
        comments = []
        for fault in self._analysis.faults:
            settled = (
                linked
                if fault.code.startswith(SETTLED_BY_A_LINK)
                else reached
                if fault.code.endswith(NEVER_REACHED)
                else ()
            )
            comments += [
                Comment(place, fault.text)
                for place in fault.places[: 1 if fault.code in _SAID_ONCE else None]
                if place not in settled
            ]
        for finding in further:
            if place := places.get(finding.ref_id or "") or places.get(finding.target_id or ""):
                comments.append(Comment(place, finding.text))
        # Word allows no comment in a header or footer.
        self.edits.comments += [
            one
            for one in comments
            if paragraphs[one.place.paragraph].container != "margin" and one.place.paragraph not in self._moved
        ]

    def _rewrite(self, entry: Entry, wording: Sequence[StyledText], work: Work) -> None:
        if addition := missing_doi("".join(piece.text for piece in wording), work, self._settings):
            wording = [*wording, StyledText(addition)]
        self._replace(entry.place, wording, work)
        self.rewritten.append(entry.id)

    def _link_entry(self, entry: Entry, work: Work) -> None:
        paragraph, _, end = entry.place
        if not (self._settings.doi or self._settings.ref_title_link or work.is_chosen):
            return
        for line in (entry.item, *entry.item.continued):
            self._link_line(line, work)
        if addition := missing_doi(entry.whole_text, work, self._settings):
            self._replace(Place(paragraph, end, end), [StyledText(addition)], work)

    def _link_line(self, line: Item, work: Work) -> None:
        paragraphs, (paragraph, start, _) = self._analysis.paragraphs, line.place
        for link in find_outlinks(text_at(paragraphs, line.place), work, self._settings):
            place = Place(paragraph, start + link.start, start + link.end)
            if not has_mark(paragraphs, place, LINKED | LOCKED):
                self.edits.links.append(WebLink(place, link.url, link.look))
                self.counts[link.kind] += 1

    def _replace(self, place: Place, wording: Sequence[StyledText], work: Work) -> None:
        links = find_outlinks("".join(piece.text for piece in wording), work, self._settings)
        self.edits.replacements.append(Replacement(place, tuple(cut_into_pieces(wording, links))))
        self.counts.update(link.kind for link in links)


def _landing(target: Place) -> Place:
    """The start of the paragraph, unless more than a list number lies before the target."""
    offset = target.start if target.start > len("[1234] a) ") else 0
    return Place(target.paragraph, offset, offset)


def _work(entry: Entry, amendment: Amendment | None, decision: Decision | None) -> Work:
    chosen = decision.doi if decision else None
    titles = (amendment.title if amendment else "", entry.title_text or "")
    return Work(chosen or entry.doi or (amendment.doi if amendment else None), titles, bool(chosen))


def _objection(work: Work, amendment: Amendment, obstacle: str | None) -> str | None:
    if work.is_chosen and (work.doi or "").lower() != amendment.doi.lower():
        return "The new wording describes another work than the DOI that the review chose."
    return f"Rewriting the entry would destroy {obstacle}." if obstacle else None
