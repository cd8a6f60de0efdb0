"""The packet's own pages, as HTML: the draft, the index, and a cover sheet for each exhibit."""

import re
from collections.abc import Callable, Iterator
from html import escape
from itertools import groupby

from attestary.commands.ports.conversion import PAGE_BREAK
from attestary.domain.cases.case_file import CaseFile
from attestary.domain.cases.citations import citations_in
from attestary.domain.cases.exhibits import Exhibit


def anchor_of(number: int | str) -> str:
    return f"exhibit-{number}"


def pdf_pages(case: CaseFile, page_of: Callable[[str], str]) -> str:
    """`page_of` gives what stands for the page number of an anchor."""
    exhibits = case.exhibits.final
    rows = "".join(_index_row(exhibit, page_of(anchor_of(exhibit.label))) for exhibit in exhibits)
    widths = {"Exhibit": 95, "Document": 300, "Criterion": 170, "Page": 58}
    heads = "".join(f'<th colwidth="{width}"><p>{name}</p></th>' for name, width in widths.items())
    index = f"<table><tr>{heads}</tr>{rows}</table>" if exhibits else "<p>No document is final yet.</p>"
    covers = (
        _cover(exhibit, is_first=not place)
        for _, own in groupby(exhibits, key=lambda exhibit: exhibit.group.id)
        for place, exhibit in enumerate(own)
    )
    return PAGE_BREAK.join([f"{_front(case, _with_links)}<h1>Index of exhibits</h1>{index}", *covers])


def docx_pages(case: CaseFile) -> str:
    """With no links. The index has a heading for each exhibit, which the linker finds as a target."""
    parts = [_front(case, escape), "<h1>Index of exhibits</h1>"]
    for group, own in groupby(case.exhibits.final, key=lambda exhibit: exhibit.group):
        parts.append(f"<h2>{escape(group.name)}</h2>")
        parts += (f"<h4>Exhibit {number}. {escape(document.title)}</h4>" for number, document, _ in own)
    return "".join(parts)


def _front(case: CaseFile, marked_up: Callable[..., str]) -> str:
    details, visa = case.details, case.visa
    facts = {"Field": details.field, "Attorney": details.attorney, "Receipt number": details.receipt}
    lines = [f"{visa.name}: {visa.full}", visa.citation, *(f"{name}: {fact}" for name, fact in facts.items() if fact)]
    title = _centred("h1", case.name) + "".join(_centred("p", line) for line in lines)
    return title + "".join(_sections(case, marked_up)) + (PAGE_BREAK if case.sections else "")


def _sections(case: CaseFile, marked_up: Callable[..., str]) -> Iterator[str]:
    """Only final documents are in the packet, so a citation of any other is shown as missing."""
    for section in case.sections:
        title, body, *_ = case.exhibits.only_final().cited_in(section)
        yield f"<h2>{escape(title)}</h2>"
        for paragraph in re.split(r"\n\s*\n", body.strip()):
            yield "<p>{}</p>".format(marked_up(paragraph).replace("\n", "<br>"))


def _with_links(text: str) -> str:
    """A link to an exhibit that the packet lacks has no anchor, and is set as plain text."""
    parts: list[str] = []
    end = 0
    for citation in citations_in(text):
        for place, reference in enumerate(citation.references):
            start = reference.start if place else citation.start
            link = f'<a href="#{anchor_of(reference.labels[0])}">{escape(text[start : reference.end])}</a>'
            parts += escape(text[end:start]), link
            end = reference.end
    return "".join(parts) + escape(text[end:])


def _index_row(exhibit: Exhibit, page: str) -> str:
    link = f'<a href="#{anchor_of(exhibit.label)}">Exhibit {exhibit.label}</a>'
    cells = (f"<td><p>{cell}</p></td>" for cell in (link, escape(exhibit.document.title), escape(exhibit.group.name)))
    return f'<tr>{"".join(cells)}<td><p style="text-align: right">{page}</p></td></tr>'


def _cover(exhibit: Exhibit, is_first: bool) -> str:
    """The headings become the bookmarks, so only a group's first cover has the group's name as one."""
    number, document, group = exhibit
    name = _centred("h1", group.name) if is_first else _centred("p", group.name)
    title = _centred("h2", f"Exhibit {number}: {document.title}", anchor_of(number))
    note = _centred("p", document.file.filename if document.file else "No file is attached to this exhibit.")
    return f"{'<p></p>' * 9}{name}{title}{note}"


def _centred(tag: str, text: str, anchor: str = "") -> str:
    own_id = anchor and f' id="{anchor}"'
    return f'<{tag}{own_id} style="text-align: center">{escape(text)}</{tag}>'
