"""Reads a returned file against the one that was sent, and makes the next base of it."""

from collections import Counter
from dataclasses import dataclass, field

from attestary.commands.negotiation.incoming import Offer, offer_of, tie_offers
from attestary.commands.negotiation.patching import NOBODY, PATCH, accept_patch, as_it_stands, patch
from attestary.commands.negotiation.recognising import drop_refreshed_results, recognise_ours
from attestary.commands.ports.word_files import WordFile
from attestary.domain.documents.items import Outsider
from attestary.domain.negotiation.comparing import Comparison, compare
from attestary.domain.negotiation.exchanges import OURS, UNTIED, suggestion_in
from attestary.domain.negotiation.particulars import altered_particulars, moved_bookmarks, renumbered_lines
from attestary.domain.negotiation.proposals import (
    Proposed,
    as_whole_lines,
    tracked_changes,
    untracked_changes,
    with_changes,
)
from attestary.domain.negotiation.references import is_in_contents
from attestary.domain.negotiation.text import DISGUISES, FORMATS, HIDDEN, RESTYLED, Text, near, words_of

_REJECTED = "rejected"  # The label of an edit of ours that they took back.
_OUTSIDE = "The editor does not show this, and the next file that is sent will have it as they wrote it."


@dataclass
class Findings:
    offers: list[Offer] = field(default_factory=list)
    accepted: list[int] = field(default_factory=list)  # Suggestions, by their numbers.
    rejected: list[int] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class Returned:
    def __init__(self, file: WordFile, sent_file: WordFile, editor: Text, *, sender: Outsider) -> None:
        """`editor` is the text as it was when the file was sent. `sender` stands for whoever changed it silently."""
        self._file, self._sent_file, self._sender = file, sent_file, sender
        self._sent = sent_file.view(as_it_stands, numbered=True)
        self._in_editor = compare(editor, self._sent)
        self._ours = tracked_changes(self._sent)
        self.findings = Findings()

    def read(self) -> Findings:
        drop_refreshed_results(self._file, self._sent_file)
        altered = recognise_ours(self._file, self._sent_file)
        view, with_sent = self._with_placeable_changes()
        self._sender = self._likeliest_author(view)
        self._find_formatting(with_sent)
        self._find_untracked(view, with_sent)
        self._find_outside(with_sent)
        self._find_particulars(with_sent)
        self._take_untracked_out(view, with_sent)
        self._find_tracked(altered)
        self.findings.offers.sort(key=lambda offer: (offer.place is None, offer.place.start if offer.place else 0))
        return self.findings

    def placer(self, view: Text) -> Comparison:
        """From a view of the returned file to the editor's text."""
        return compare(self._in_editor.old, view)

    def _with_placeable_changes(self) -> tuple[Text, Comparison]:
        """A tracked change within text that came silently is a part of that silent change."""
        view = self._file.view(as_it_stands, numbered=True)
        with_sent = compare(self._sent, view)
        new = (change for change in tracked_changes(view) if change.label == UNTIED and not change.is_row)
        if lost := [change for change in new if with_sent.old_range(change.start, change.end) is None]:
            for piece in (piece for change in lost for piece in change.pieces):
                self._file.relabel(piece.source, PATCH)
            accept_patch(self._file)
            view = self._file.view(as_it_stands, numbered=True)
            with_sent = compare(self._sent, view)
        return view, with_sent

    def _likeliest_author(self, view: Text) -> Outsider:
        authors = Counter(piece.author for piece in view.revised if piece.label == UNTIED and piece.author)
        return (
            Outsider(f"Unknown, in the file that {authors.most_common(1)[0][0]} edited", None)
            if authors
            else self._sender
        )

    def _find_untracked(self, view: Text, with_sent: Comparison) -> None:
        """What differs is their verdict on one of our changes, or else a change that they did not track."""
        differences, still_there = untracked_changes(with_sent), {piece.label for piece in view.revised}
        gone = [change for change in self._ours if change.label == OURS or change.label not in still_there]
        explained: set[Proposed] = set()
        for change in gone:
            own = [one for one in differences if one.touches(change)]
            together = [other for other in gone if any(one.touches(other) for one in own)]
            is_turned = bool(own) and (self._gives(own, [change]) or self._gives(own, together))
            if number := suggestion_in(change.label):
                (self.findings.accepted if is_turned else self.findings.rejected).append(number)
            elif is_turned and change.label == OURS:
                offer = offer_of(self._sent, as_whole_lines(self._sent, change), self._place(change), self._sender)
                offer.remark = f"They rejected this edit by {change.pieces[0].author}. {offer.remark or ''}".strip()
                self.findings.offers.append(offer)
                for piece in change.pieces:
                    self._sent_file.relabel(piece.source, _REJECTED)
            if is_turned and change.label != UNTIED:
                explained.update(own)
        for change in differences:
            offer = offer_of(self._sent, change, self._place(change), self._sender)
            if change not in explained and (offer.original + offer.proposed).strip("\n"):
                offer.is_untracked = True
                self.findings.offers.append(offer)

    def _gives(self, differences: list[Proposed], changes: list[Proposed]) -> bool:
        """Whether turning these changes round gives just these differences."""
        flat, both = self._sent.flat, differences + changes
        if any(one.is_row for one in both):
            return (
                len(
                    {
                        (*one.text.replace("|", " ").split(), None, *one.rows_gone.replace("|", " ").split())
                        for one in both
                    }
                )
                == 1
            )
        start, end = max(0, min(one.start for one in both) - 1), max(one.end for one in both) + 1
        return with_changes(flat, differences, start, end).strip("\n") == with_changes(flat, changes, start, end).strip(
            "\n"
        )

    def _find_formatting(self, with_sent: Comparison) -> None:
        """No suggestion can hold formatting, so these can be read and rejected, and not accepted."""
        for part, before, after in with_sent.restylings(FORMATS | DISGUISES | {HIDDEN, RESTYLED}):
            was, now = (", ".join(sorted(marks - {RESTYLED})) or "plain" for marks in (before, after))
            if HIDDEN not in before ^ after and is_in_contents(self._sent.line_at(part.start)):
                continue  # Each program gives a table of contents its own styles.
            if was != now and (words := self._sent.flat[part.start : part.stop]).strip():
                advice = " To agree, format it so in the editor." if (before ^ after) & FORMATS else ""
                remark = f"Its formatting went from {was} to {now}.{advice}"
                is_untracked = RESTYLED not in before | after
                self.findings.offers.append(Offer(None, words, words, self._sender, is_untracked, remark))

    def _find_outside(self, with_sent: Comparison) -> None:
        before, after = self._sent_file.outside_text(), self._file.outside_text()
        changed = [
            (f"The {place} changed.", before[place], after[place]) for place in before if before[place] != after[place]
        ]
        for remark, was, now in changed:
            self.findings.offers.append(
                Offer(None, was, now, self._sender, is_untracked=True, remark=f"{remark} {_OUTSIDE}")
            )
            self.findings.warnings.append(f"{remark} It now reads {near(now)}.")
        notes = [(words_of([note]), "") for note in with_sent.lost_notes] + [
            ("", words_of([note])) for note in with_sent.new_notes
        ]
        for was, now in notes:
            remark = (
                "A note was added. It is left out of the next file." if now else "A note was taken out of the file."
            )
            self.findings.offers.append(Offer(None, was, now, self._sender, is_untracked=True, remark=remark))
        new_kinds = [kind for kind in self._file.unshown() if kind not in self._sent_file.unshown()]
        self.findings.warnings += [
            f"The file now has {kind}, which are not shown here. Look at them in Word." for kind in new_kinds
        ]

    def _find_particulars(self, with_sent: Comparison) -> None:
        file, sent_file, view = self._file, self._sent_file, with_sent.new
        altered = [
            *altered_particulars(with_sent, sent_file.particulars(self._sent), file.particulars(view)),
            *moved_bookmarks(with_sent, sent_file.bookmarked(self._sent), file.bookmarked(view)),
        ]
        for words, remark in altered:
            self._note_lasting(words, remark, is_untracked=True)
        for was, now in renumbered_lines(with_sent):
            later = now.number.rstrip(".") or "none"
            remark = f"Its number went from {was.number or 'none'} to {later}. Later numbers may follow."
            self._note_lasting(now.text, remark, is_untracked=not file.has_tracked_style(now))

    def _note_lasting(self, words: str, remark: str, *, is_untracked: bool) -> None:
        """Of a change that stays in the file, whatever becomes of its suggestion."""
        self.findings.offers.append(Offer(None, words, words, self._sender, is_untracked, f"{remark} {_OUTSIDE}"))
        self.findings.warnings.append(f"At {near(words)}: {remark}")

    def _take_untracked_out(self, view: Text, with_sent: Comparison) -> None:
        """The next file then has each as a tracked change or not at all, so none is agreed to by being overlooked."""
        if with_sent.has_differences:
            back = compare(
                view, self._sent_file.view(as_it_stands, numbered=True)
            )  # Less the edits that they rejected.
            patch(self._file, back, NOBODY, formats=FORMATS | DISGUISES | {HIDDEN})
            accept_patch(self._file)

    def _find_tracked(self, altered: set[Outsider]) -> None:
        view = self._file.view(as_it_stands)
        if changes := [as_whole_lines(view, change) for change in tracked_changes(view) if change.label == UNTIED]:
            offers = tie_offers(self._file, view, changes, self.placer(view).old_range)
            for offer in (offer for offer in offers if offer.outsider in altered):
                offer.is_untracked, offer.remark = (
                    True,
                    "It stands in the file as a change that was sent, but says something else.",
                )
            self.findings.offers += offers
            if len(offers) < len(changes):
                self.findings.warnings.append(
                    "Some tracked changes have no words, as of a picture. Look at them in Word."
                )

    def _place(self, change: Proposed) -> range | None:
        return self._in_editor.old_range(change.start, change.end)
