"""A base on its way to becoming the file that is sent."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import zip_longest

from attestary.commands.negotiation.attribution import Edits
from attestary.commands.negotiation.patching import (
    PATCH,
    Attribution,
    all_accepted,
    as_it_stands,
    both_sides,
    patch,
    replace,
    unsendable,
)
from attestary.commands.ports.word_files import Stamp, WordFile
from attestary.domain.documents.content.body import Body
from attestary.domain.documents.suggestions import Suggestion
from attestary.domain.log.read_model import Reader
from attestary.domain.negotiation.comparing import Comparison, compare
from attestary.domain.negotiation.editor import EditorText
from attestary.domain.negotiation.exchanges import OURS, TiedFile, label_of, suggestion_in
from attestary.domain.negotiation.references import stale_references
from attestary.domain.negotiation.text import LINK, Part, Text, lines_in, near, words_of
from attestary.projections.accounts.actors import actor_name
from attestary.projections.documents.suggestions import SuggestionRow, pending_suggestions, suggestions


class Outgoing:
    def __init__(self, file: WordFile, base: TiedFile) -> None:
        self.file, self.base = file, base
        self.warnings: list[str] = []

    def view(self) -> Text:
        return self.file.view(as_it_stands)

    def save(self) -> tuple[bytes, list[str]]:
        data, labels = self.file.save()
        return data, [OURS if label == PATCH else label for label in labels]

    def settle_suggestions(self, reader: Reader, doc_id: str, body: Body) -> list[SuggestionRow]:
        """Resolves the tracked changes that were decided here. Gives the pending suggestions that the file lacks."""
        verdicts: dict[str, bool] = {}
        for label in set(self.base.labels):
            if (number := suggestion_in(label)) is not None:
                row = reader.get(suggestions, Suggestion.stream(doc_id, str(number)))
                if row and row.status == "accepted" and row.outsider is None:
                    self._make_ours(label)
                elif row is None or row.deleted_at or row.status != "pending":
                    verdicts[label] = row is not None and row.status == "accepted"
                elif row.anchor and body.revision != self.base.revision and not body.places.intact(row.anchor):
                    verdicts[label] = False
                    self._leave_out(row, "its text was changed here")
        self.file.resolve(verdicts.get)
        return [row for row in pending_suggestions(reader, doc_id) if label_of(row.id) not in self.base.labels]

    def take_edits(self, editor: EditorText, edits: Edits, *, sender: Stamp, track: bool) -> None:
        if (comparison := compare(self.view(), editor)).has_differences or editor.unsendable != self.base.fixtures:
            if comparison.lost_notes:  # The editor never had a note that came with a suggestion.
                unknown = compare(self.view(), edits.editor_then).lost_notes
                comparison.lost_notes = [note for note in comparison.lost_notes if note not in unknown]
            self._warn_of_the_unsent(comparison, editor)
            self.make_it_say(comparison, edits.attribution(self.view(), editor, fallback=sender))
        if not track:
            self.accept_ours()
        elif OURS in self.base.labels:
            self.file.withdraw_own_insertions(PATCH)

    def accept_ours(self) -> None:
        self.file.resolve(lambda label: as_it_stands(label) or None)

    def make_it_say(self, comparison: Comparison, by: Attribution) -> None:
        """Accepting the changes must give the new text, and rejecting them the old. If not, it refuses."""
        if not comparison.has_differences:
            return
        patch(self.file, comparison, by)
        accepted, rejected = self.view(), self.file.view(lambda label: label == OURS)
        _require_same(rejected.lines, comparison.old.lines, "Rejecting our changes would not give the base")
        _require_same(accepted.body, comparison.new.body, "Accepting our changes would not give the editor's text")
        allowed, sent = (
            Counter(map(_worded, ([note] for note in comparison.new.notes + comparison.old.notes))),
            accepted.notes,
        )
        for note in sent:
            if not allowed[_worded([note])]:
                raise unsendable("Accepting our changes would not give the editor's note", words_of([note]))
        for words in Counter(_worded([note]) for note in comparison.new.notes) - Counter(
            _worded([note]) for note in sent
        ):
            self.warnings.append(
                f"The note {near(' '.join(words))} has no mark in the file's text, and is not in the file."
            )

    def take_suggestions(self, reader: Reader, rows: list[SuggestionRow], editor: EditorText, body: Body) -> None:
        """Of two that overlap, the older goes."""
        if not rows:
            return
        view = self.view()
        comparison, chosen = compare(view, editor), list[tuple[range, SuggestionRow]]()
        taken = [range(one.start, one.end) for one in view.revised if not as_it_stands(one.label)]
        for row in rows:
            found = body.places.intact(row.anchor) if row.anchor else None
            part = found and comparison.old_range(*map(editor.offset_of, found))
            if (
                not isinstance(part, range)
                or len({line.stretch for line in view.lines_between(part.start, part.stop)}) > 1
            ):
                self._leave_out(row, "its text is not in the document, or runs across cells")
            elif any(part.start < other.stop and other.start < part.stop for other in taken):
                self._leave_out(row, "it overlaps another")
            else:
                chosen.append((part, row))
                taken.append(part)
        for part, row in sorted(chosen, key=lambda pair: (pair[0].start, pair[0].stop, pair[1].id), reverse=True):
            first = reader.stream_header(Suggestion.stream(row.doc_id, str(row.id)), 1)
            author = row.outsider.name if row.outsider else actor_name(reader, first.actor) if first else ""
            words = "" if row.proposal.kind == "delete" else row.proposal.proposed or ""
            replace(self.file, view, part, words, Stamp(author, row.created_at, label_of(row.id)))
        _require_same(self.view().lines, view.lines, "Rejecting the suggestions would not give the editor's text")

    def refresh_references(self, stamp: Stamp, *, track: bool) -> bool:
        """By the numbers that Word will show. Tells whether any was stale."""
        if not (self.base.references and (self.file.is_changed or self.base.is_returned)):
            return False
        view = self.file.view(all_accepted, numbered=True)
        stale = list(stale_references(view, self.file.bookmarked(view), self.base.references))
        for field, result, fresh in stale:
            if fresh is None:
                self.warnings.append(f"A reference to {near(result)} points at a clause that is gone.")
            else:
                self.file.set_result(field, fresh, stamp)
        if not track:
            self.file.resolve(lambda label: label == PATCH or None)
        return bool(stale)

    def _make_ours(self, label: str) -> None:
        """A suggestion of our own side stays tracked when we accept it. The other side has yet to."""
        for piece in self.file.view(both_sides).revised:
            if piece.label == label:
                self.file.relabel(piece.source, OURS)

    def _leave_out(self, row: SuggestionRow, cause: str) -> None:
        words = near(row.proposal.proposed or row.proposal.original or "")
        self.warnings.append(f"Suggestion {row.id}, {words}, is not in the file, because {cause}.")

    def _warn_of_the_unsent(self, comparison: Comparison, editor: EditorText) -> None:
        """Of a base that is our own export, what was there from the start is in the file already."""
        view, news = comparison.old, Counter(editor.unsendable) - Counter(self.base.fixtures)
        self.warnings += [f"A new {kind} is not in the file. Add it in Word." for kind in news]
        self.warnings += [
            f"The link to {near(address.removeprefix(LINK))} is in the file as plain text."
            for address in sorted(_links_in(editor) - _links_in(view))
        ]
        for line in (line for line in editor.lines if line.text and not self.base.is_our_export):
            offset = comparison.old_offset(line.start + 1)
            was = view.line_at(offset).kind if offset is not None else "paragraph" if "List" in line.kind else line.kind
            if was != line.kind.removeprefix("note "):
                self.warnings.append(
                    f"The paragraph {near(line.text)} has the style of the file, and not the editor's."
                )


def _links_in(text: Text) -> set[str]:
    kinds = {marks for line in text.lines for _, marks in line.spans if marks}
    return {mark for marks in kinds for mark in marks if mark.startswith(LINK)}


def _worded(parts: Iterable[Part]) -> tuple[str, ...]:
    """Word needs an empty paragraph in some places, such as at the end of a cell or of a section."""
    return tuple(line.text for line in lines_in(parts) if line.text)


def _require_same(found: Sequence[Part], wanted: Sequence[Part], cause: str) -> None:
    for one, other in zip_longest(_worded(found), _worded(wanted)):
        if one != other:
            raise unsendable(cause, other or one or "")
