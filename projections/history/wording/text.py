"""An edit of a document's text, in words."""

from attestary.domain.documents.content.events import ContentEdited
from attestary.domain.documents.edits import Edit
from attestary.domain.documents.formatting import Reformatting
from attestary.projections.history.names import quoted
from attestary.projections.history.wording.words import Subject, Words

MOST_TOLD = 2


def text_words(event: ContentEdited, edit: Edit, subject: Subject) -> Words:
    diffs = [subject.diff("text", passage.before, passage.after) for passage in edit.passages]
    diffs += (
        subject.diff(f"format of {quoted(one.text)}" if one.text else "pictures and rules", *_formats(one))
        for one in edit.formats
    )
    changes = [(gone.strip(), come.strip()) for passage in edit.passages for gone, come in passage.changes]
    deeds = [_deed(gone, come, event) for gone, come in changes if gone or come] + list(map(_restyled, edit.formats))
    if not deeds:
        return Words(
            "Changed only spaces or empty lines" if diffs else f"{event.deed}, changing no words", subject, diffs
        )
    told, untold = ", ".join(deeds[:MOST_TOLD]), len(deeds[MOST_TOLD:])
    if untold:
        told += f", and made {untold} more edit{'s' * (untold > 1)}"
    is_plain = event.cause in ("typing", "rewrite", "undo")
    return Words(told[0].upper() + told[1:] if is_plain else f"{event.deed}: {told}", subject, diffs)


def _deed(gone: str, come: str, event: ContentEdited) -> str:
    if gone and come:
        return f"replaced {quoted(gone)} with {quoted(come)}"
    if gone:
        return f"deleted {quoted(gone)}"
    return f"{'typed' if event.cause == 'typing' else 'inserted'} {quoted(come)}"


def _restyled(change: Reformatting) -> str:
    return f"changed the format of {quoted(change.text)}" if change.text else "changed a picture or a rule"


def _formats(change: Reformatting) -> tuple[str, str]:
    plain = "plain" if change.text else "none"
    return ", ".join(change.before) or plain, ", ".join(change.after) or plain
