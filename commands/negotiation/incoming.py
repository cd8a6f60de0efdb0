"""What a Word file brings, as suggestions and comments that wait to be recorded."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

from attestary.commands.ports.word_files import FileComment, WordFile
from attestary.commands.ports.work import Work
from attestary.domain.documents.comments import Comment, CommentAdded, Selection
from attestary.domain.documents.content.anchors import Anchor
from attestary.domain.documents.content.body import Body
from attestary.domain.documents.items import Outsider
from attestary.domain.documents.suggestions import ChangeType, Proposal, Suggestion, SuggestionMade
from attestary.domain.negotiation.editor import EditorText
from attestary.domain.negotiation.proposals import Proposed
from attestary.domain.negotiation.text import BREAK, Text
from attestary.domain.times import time_text

ROW_ADVICE = (
    "A table's rows cannot be accepted from a suggestion. To agree, change the table in the editor, and reject this."
)


@dataclass
class Offer:
    """A suggestion to be. Its place is in the editor's text at the file's revision, if it has one there."""

    place: range | None
    original: str
    proposed: str
    outsider: Outsider
    is_untracked: bool = False
    remark: str | None = None
    label: str = ""  # Of its tracked change in the file, until it has a number.


@dataclass
class Remark:
    comment: FileComment
    place: range | None


def outsider(name: str, date: str) -> Outsider:
    """Word writes its user's own time with a Z after it, so this is only as exact as that."""
    try:
        moment = datetime.fromisoformat(date)
        return Outsider(name[:200] or "Unknown", time_text(moment if moment.tzinfo else moment.replace(tzinfo=UTC)))
    except (ValueError, OverflowError):
        return Outsider(name[:200] or "Unknown", None)


def offer_of(view: Text, change: Proposed, place: range | None, by: Outsider) -> Offer:
    if change.is_row:
        return Offer(None, change.rows_gone, change.text, by, remark=ROW_ADVICE)
    notes = " ".join(f"It brings the note “{note}”, which the editor will not show." for note in change.notes)
    return Offer(place, view.flat[change.start : change.end], change.text, by, remark=notes or None)


def tie_offers(
    file: WordFile, view: Text, changes: Sequence[Proposed], place_of: Callable[[int, int], range | None]
) -> list[Offer]:
    """A change with no words, such as a picture, is tied to nothing, and stays in the file."""
    offers: list[Offer] = []
    for change in changes:
        offer = offer_of(
            view, change, place_of(change.start, change.end), outsider(change.pieces[0].author, change.pieces[0].date)
        )
        if offer.original or offer.proposed or change.is_row:
            offer.label = f"offer {len(offers)}"
            offers.append(offer)
            for piece in change.pieces:
                file.relabel(piece.source, offer.label)
    return offers


def remarks_in(view: Text, comments: Sequence[FileComment], place_of: Callable[[int], int | None]) -> list[Remark]:
    remarks = []
    for comment in (comment for comment in comments if comment.text):
        marks = view.comment_places.get(comment.id, [])
        start, end = (place_of(min(marks)), place_of(max(marks))) if marks else (None, None)
        remarks.append(Remark(comment, None if start is None or end is None else range(start, end)))
    return remarks


class Recorder:
    def __init__(self, work: Work, doc_id: str, body: Body, editor: EditorText) -> None:
        """Both are of the file's revision. An anchor that is made there follows later edits, or comes loose."""
        self._work, self._doc_id, self._body, self._editor = work, doc_id, body, editor

    def suggestion_of(self, offer: Offer) -> SuggestionMade:
        start, end, anchor = self._anchored(offer.place)
        original, proposed = (
            anchor.quote if anchor else offer.original.replace(BREAK, "\n"),
            offer.proposed.replace(BREAK, "\n"),
        )
        kind: ChangeType = "replace" if original and proposed else "delete" if original else "insert"
        return SuggestionMade(
            author_id=self._work.caller.account_id,
            proposal=Proposal(kind=kind, start=start, end=end, original=original or None, proposed=proposed or None),
            anchor=anchor,
            comment=offer.remark,
            outsider=offer.outsider,
            is_untracked=offer.is_untracked,
        )

    def record(self, suggestion: SuggestionMade) -> int:
        number = self._work.next_number()
        self._work.load(Suggestion, self._doc_id, str(number)).record(suggestion)
        return number

    def record_remarks(self, remarks: Sequence[Remark], known: dict[str, int]) -> dict[str, int]:
        """`known` has the comments that are ours already, by the file's ids. Gives it with the new ones."""
        work, numbers = self._work, dict(known)
        for remark in sorted(remarks, key=lambda remark: remark.comment.parent_id is not None):
            comment, number = remark.comment, work.next_number()
            parent = numbers.get(comment.parent_id or "")
            root = parent and work.load(Comment, self._doc_id, str(parent)).root
            start, end, anchor = self._anchored(None if root else remark.place)
            thread = work.load(Comment, self._doc_id, str(number))
            thread.record(
                CommentAdded(
                    author_id=work.caller.account_id,
                    text=comment.text,
                    root=root or number,
                    parent=parent if root else None,
                    selection=Selection(start, end, anchor.quote, anchor) if anchor else Selection(),
                    mentions=[],
                    outsider=outsider(comment.author, comment.time),
                )
            )
            if comment.is_resolved and not root:
                thread.resolve(work.caller.account_id)
            numbers[comment.id] = number
        return numbers

    def _anchored(self, place: range | None) -> tuple[int, int, Anchor | None]:
        if place is None:
            return 0, 0, None
        start, end = sorted(map(self._editor.units_at, (place.start, place.stop)))
        return start, end, self._body.places.anchor(start, end)
