"""The packet's own pages: the draft, the index, and a cover sheet for each exhibit."""

import re
from collections.abc import Callable, Iterator, Sequence
from html import escape
from itertools import groupby
from typing import NamedTuple

from attestary.commands.ports.conversion import PAGE_BREAK, PART_OF, Line, page_link
from attestary.domain.cases.case_file import CaseFile, Contents
from attestary.domain.cases.citations import number_of
from attestary.domain.cases.exhibits import Exhibit

_INDEX = "Index of exhibits"
_NO_FILE = "No file is attached to this exhibit."


class PacketText(NamedTuple):
    case: CaseFile
    contents: Contents
    title: str

    @property
    def anchors(self) -> dict[str, str]:
        """By each label that a citation may use. A number alone leads to the first of its parts."""
        bound = self.contents.exhibits
        earlier = {number_of(exhibit.label) for _, exhibit in self.contents.filed_before}
        numbers = {
            str(number): anchor_of(one) for one in bound[::-1] if (number := number_of(one.label)) not in earlier
        }
        return numbers | {exhibit.label: anchor_of(exhibit) for exhibit in bound}

    def draft(self) -> str:
        """Only final documents are in the packet, so a citation of any other is shown as missing."""
        wanted, parts = {part.id for part in self.contents.letter}, [self.title_block()]
        final = self.case.exhibits.only_final()
        for section in (one for one in self.case.sections if one.id in wanted):
            title, body, *_ = final.cited_in(section)
            parts.append(f"<h2>{escape(title)}</h2>")
            parts += (
                "<p>{}</p>".format(escape(one).replace("\n", "<br>")) for one in re.split(r"\n\s*\n", body.strip())
            )
        return "".join(parts)

    def title_block(self) -> str:
        details, visa = self.case.details, self.case.visa
        facts = {"Field": details.field, "Attorney": details.attorney, "Receipt number": details.receipt}
        lines = [self.case.name] * (self.title != self.case.name) + [f"{visa.name}: {visa.full}", visa.citation]
        lines += (f"{name}: {fact}" for name, fact in facts.items() if fact)
        return _centred("h1", self.title) + "".join(_centred("p", line) for line in lines)

    def index_and_covers(self, whereabouts: Callable[[str], str], *, has_parts: bool) -> str:
        """`whereabouts` gives what stands for the page or the part of an anchor."""
        contents = self.contents
        widths = {"Exhibit": 95, "Document": 300, "Criterion": 170, **({"Part": 58} if has_parts else {}), "Page": 58}
        rows = [_index_row(one, whereabouts, has_parts) for one in (*contents.forms, *contents.exhibits)]
        nothing = "There is no new exhibit." if contents.filed_before else "No document is final yet."
        index = f"<h1>{_INDEX}</h1>" + (_table(widths, rows) if rows else f"<p>{nothing}</p>")
        for heading, exhibits in self._filed_before():
            rows = [
                _cells(f"Exhibit {one.label}", escape(one.document.title), escape(one.group.name)) for one in exhibits
            ]
            index += f"<h2>{escape(heading)}</h2>" + _table({"Exhibit": 95, "Document": 300, "Criterion": 228}, rows)
        covers = (
            self._cover(exhibit, is_first=not place)
            for _, own in groupby(contents.exhibits, key=lambda exhibit: exhibit.group.id)
            for place, exhibit in enumerate(own)
        )
        return PAGE_BREAK.join([index, *covers])

    def index_lines(self) -> Iterator[tuple[Line, str]]:
        """For Word, which has no pages to give. An exhibit's line comes with its anchor."""
        yield Line(_INDEX, level=1), ""
        if self.contents.forms:
            yield Line("Forms", level=2), ""
            yield from ((Line(form.document.title), "") for form in self.contents.forms)
        for group, own in groupby(self.contents.exhibits, key=lambda exhibit: exhibit.group):
            yield Line(group.name, level=2), ""
            yield from ((Line(_entry(exhibit), level=4), anchor_of(exhibit)) for exhibit in own)
        for heading, exhibits in self._filed_before():
            yield Line(heading, level=2), ""
            yield from ((Line(_entry(exhibit)), "") for exhibit in exhibits)

    def _filed_before(self) -> Iterator[tuple[str, list[Exhibit]]]:
        for label, own in groupby(self.contents.filed_before, key=lambda pair: pair[0]):
            yield f"Previously filed: {label}", [exhibit for _, exhibit in own]

    def _cover(self, exhibit: Exhibit, is_first: bool) -> str:
        """The headings become the bookmarks, so only a group's first cover has the group's name as one."""
        label, document, group = exhibit
        notes = [] if document.file else [_NO_FILE]
        if original := self.case.exhibits.by_document.get(document.original_id or ""):
            what = "Translation" if document.purpose == "translation" else "Certificate of the translation"
            notes.append(f"{what} of Exhibit {original.label}")
        if document.pages:
            notes.append(f"Page{'s' * (len(document.pages) > 1)} {_ranges(document.pages)} of the document")
        name = _centred("h1" if is_first else "p", group.name)
        title = _centred("h2", f"Exhibit {label}: {document.title}", anchor_of(exhibit))
        return "<p></p>" * 9 + name + title + "".join(_centred("p", note) for note in notes)


def anchor_of(exhibit: Exhibit) -> str:
    return f"exhibit-{exhibit.label}" if exhibit.label else f"form-{exhibit.document.id}"


def _entry(exhibit: Exhibit) -> str:
    return f"Exhibit {exhibit.label}. {exhibit.document.title}"


def _index_row(exhibit: Exhibit, whereabouts: Callable[[str], str], has_parts: bool) -> str:
    anchor, title = anchor_of(exhibit), escape(exhibit.document.title)
    keys = [PART_OF + anchor] * has_parts + [anchor]
    if not (exhibit.label or exhibit.document.file):
        return _cells("Form", title, "No file is attached.", *[""] * len(keys))
    link = f'<a href="{page_link(anchor)}">{f"Exhibit {exhibit.label}" if exhibit.label else "Form"}</a>'
    numbers = "".join(f'<td><p style="text-align: right">{whereabouts(key)}</p></td>' for key in keys)
    return _cells(link, title, escape(exhibit.group.name) if exhibit.label else "") + numbers


def _cells(*contents: str) -> str:
    return "".join(f"<td><p>{content}</p></td>" for content in contents)


def _table(widths: dict[str, int], rows: Sequence[str]) -> str:
    heads = "".join(f'<th colwidth="{width}"><p>{name}</p></th>' for name, width in widths.items())
    return f"<table>{''.join(f'<tr>{row}</tr>' for row in (heads, *rows))}</table>"


def _ranges(pages: Sequence[int]) -> str:
    runs = ([page for _, page in run] for _, run in groupby(enumerate(pages), key=lambda pair: pair[1] - pair[0]))
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def _centred(tag: str, text: str, anchor: str = "") -> str:
    own_id = anchor and f' id="{anchor}"'
    return f'<{tag}{own_id} style="text-align: center">{escape(text)}</{tag}>'
