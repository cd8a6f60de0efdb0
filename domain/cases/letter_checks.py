"""What is wrong with a letter's citations, and with the letter as something to file."""

from collections.abc import Iterator

from attestary.domain.cases.case_file import CaseFile
from attestary.domain.cases.draft import Letter
from attestary.domain.cases.flaws import Flaw
from attestary.domain.cases.letters import LetterPart, stale_labels


def letter_flaws(case: CaseFile) -> Iterator[Flaw]:
    new = case.contents(only_new=True)
    if case.letter:
        yield from _of_attached(case, case.letter)
    for part in case.letter_parts:
        if part in new.letter:
            yield from _of_part(case, part)
        else:
            text = f"{part.name} is as it was filed, so the next filing leaves it out."
            yield Flaw("already_filed", "warning", text, part.criterion)
    cited = {exhibit.label for part in case.letter_parts for exhibit in part.citations.exhibits}
    for label, document, group in new.exhibits if case.letter_parts else ():
        if label not in cited and document.purpose != "certificate":
            text = f"The {'letter' if case.letter else 'draft'} never cites Exhibit {label}, “{document.title}”."
            yield Flaw("exhibit_never_cited", "warning", text, group.criterion, document.id)


def _of_part(case: CaseFile, part: LetterPart) -> Iterator[Flaw]:
    for name in part.citations.unknown:
        yield Flaw("missing_exhibit", "error", f"{part.name} cites {name}, which is not in the case.", part.criterion)
    for label, document, _ in part.citations.exhibits:
        if not case.exhibits.final_label(document.id):
            text = f"{part.name} cites Exhibit {label}, which is not final, so not in the packet."
            yield Flaw("missing_exhibit", "error", text, part.criterion, document.id)
    for words in part.citations.unclear:
        text = f"{part.name} has “{words}”, which can be read in two ways. Check its numbers, and write it more fully."
        yield Flaw("unclear_citation", "warning", text, part.criterion)


def _of_attached(case: CaseFile, letter: Letter) -> Iterator[Flaw]:
    if letter.file:
        yield from (Flaw(one.code, one.severity, f"The letter: {one.text}") for one in letter.file.faults)
        for label, today in stale_labels(letter, case.exhibits):
            now = f"is now Exhibit {today}" if today else "is no longer in the case"
            text = f"What the letter cites as Exhibit {label} {now}. Correct the Word file, and upload it again."
            yield Flaw("stale_citation", "error", text, doc_id=letter.cited[label])
    elif (document := case.letter_document) is None:
        yield Flaw("letter_unreadable", "error", "The letter's document is deleted, or you may not read it.")
    else:
        if count := document.pending_suggestions:
            text = (
                f"The letter has {count} suggestion{'s' * (count > 1)} to accept or reject. The packet leaves them out."
            )
            yield Flaw("tracked_changes", "warning", text)
        if count := document.open_comments:
            text = f"The letter has {count} open comment{'s' * (count > 1)}. The packet leaves them out."
            yield Flaw("open_comments", "warning", text)
