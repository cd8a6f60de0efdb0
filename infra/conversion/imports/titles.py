"""What to call an imported document."""

import re
from pathlib import PureWindowsPath

from attestary.infra.conversion.content.blocks import Paragraph
from attestary.infra.conversion.content.characters import printable
from attestary.infra.conversion.imports.draft import Draft

# What programs put there when the author did not.
_NO_TITLE = re.compile(
    r"(?i)untitled.*|\(?(?:anonymous|unspecified)\)?|(?:powerpoint )?presentation|(?:word )?document ?\d*"
    r"|microsoft \w+ - .*|"
)
_CLAUSE = re.compile(r"\(?1(?:\.[01])*[.)](?!\d)|1(?:\.1)+\s|(?i:article|section|clause|§) ?(?:1|I)\b")
# Alone, these could open a title: "10 Rules", "A. Smith".
_NUMBER = re.compile(r"(?P<before>\D{0,12}?)(?P<number>\d{1,3})(?!\d)")
_SECOND_AFTER = {"I.": "II.", "I ": "II ", "A.": "B.", "(a)": "(b)", "第一": "第二"}


def title_of(draft: Draft, headings: list[Paragraph], filename: str) -> str:
    """The file's own, else its opening heading, else its name."""
    opens = bool(headings) and any(headings[0] is block for block in draft.blocks[:3])
    texts = [" ".join(heading.text.split()) for heading in headings]
    is_title = opens and "sheets" not in draft.metadata and ("slides" in draft.metadata or not _opens_clauses(texts))
    titles = (draft.title, texts[0] if is_title else "", PureWindowsPath(filename).stem)
    tidy = (" ".join(printable(title).split())[:200] for title in titles)
    return next((title for title in tidy if not _NO_TITLE.fullmatch(title)), "Imported document")


def _opens_clauses(headings: list[str]) -> bool:
    """The first heading has a clause's number, or one that a later heading counts on from."""
    first, *later = headings
    sequels = [second for label, second in _SECOND_AFTER.items() if first.startswith(label)]
    if found := _NUMBER.match(first):
        sequels += [f"{found['before']}{int(found['number']) + 1}", f"{found[0]}.1", f"{found[0]}.2"]
    return bool(_CLAUSE.match(first)) or any(
        re.match(rf"{re.escape(sequel)}(?!\d)", heading) for sequel in sequels for heading in later
    )
