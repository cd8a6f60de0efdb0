"""From a scan and its review to the edits that the file needs."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence

from attestary.domain.linking.amendments import Amendment, StyledText
from attestary.domain.linking.analysis import Analysis, is_linked
from attestary.domain.linking.bibliography.entries import Entry
from attestary.domain.linking.bibliography.outlinks import Work, cut_into_pieces, find_outlinks, missing_doi
from attestary.domain.linking.decisions import Decision, chosen_target
from attestary.domain.linking.edits import Comment, Edits, Jump, Look, Replacement, WebLink
from attestary.domain.linking.findings import NEVER_REACHED
from attestary.domain.linking.graph import Finding, Match
from attestary.domain.linking.paragraphs import Place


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

    def link_matches(self) -> None:
        places = self._analysis.places
        citation, cross_reference = Look(self._settings.link_color), Look(self._settings.xref_link_color)
        for match in self._analysis.graph.matches:
            decision = self._decisions.get(match.ref_id)
            if target_id := chosen_target(match, decision):
                look = citation if match.kind == "cite" else cross_reference
                self.edits.links.append(Jump(places[match.ref_id], target_id, look))
                self.edits.bookmarks[target_id] = _landing(places[target_id])
                self.counts[match.kind] += 1
            elif decision is None or decision.status != "skipped":
                self.unmatched.append(match)

    def amend_entries(self, amendments: Mapping[str, Amendment], obstacle_in: Callable[[int], str | None]) -> None:
        for entry in self._analysis.entries:
            decision, amendment = self._decisions.get(entry.id), amendments.get(entry.id)
            if decision and decision.status == "skipped":
                continue
            work = _work(entry, amendment, decision)
            wording = amendment.wording if amendment and not (decision and decision.status == "link_only") else None
            if wording and amendment and (reason := _objection(work, amendment, obstacle_in(entry.place.paragraph))):
                self.held[entry.id], wording = reason, None
            if wording:
                self._rewrite(entry, wording, work)
            else:
                self._link_entry(entry, work)

    def open_findings(self) -> list[Finding]:
        """The scan's findings, less those that the review's links have settled."""
        linked = {link.place for link in self.edits.links}
        places = self._analysis.places

        def is_settled(finding: Finding) -> bool:
            if finding.target_id:
                return finding.code.endswith(NEVER_REACHED) and finding.target_id in self.edits.bookmarks
            return places.get(finding.ref_id or "") in linked

        return [finding for finding in self._analysis.graph.findings if not is_settled(finding)]

    def comment_on(self, findings: Sequence[Finding]) -> None:
        places = self._analysis.places
        for finding in findings:
            if place := places.get(finding.ref_id or "") or places.get(finding.target_id or ""):
                self.edits.comments.append(Comment(place, finding.text))

    def _rewrite(self, entry: Entry, wording: Sequence[StyledText], work: Work) -> None:
        if addition := missing_doi("".join(piece.text for piece in wording), work, self._settings):
            wording = [*wording, StyledText(addition)]
        self._replace(entry.place, wording, work)
        self.rewritten.append(entry.id)

    def _link_entry(self, entry: Entry, work: Work) -> None:
        paragraph, start, end = entry.place
        if not (self._settings.doi or self._settings.ref_title_link or work.is_chosen):
            return
        for link in find_outlinks(entry.text, work, self._settings):
            place = Place(paragraph, start + link.start, start + link.end)
            if not is_linked(self._analysis.paragraphs, place):
                self.edits.links.append(WebLink(place, link.url, link.look))
                self.counts[link.kind] += 1
        if addition := missing_doi(entry.text, work, self._settings):
            self._replace(Place(paragraph, end, end), [StyledText(addition)], work)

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
