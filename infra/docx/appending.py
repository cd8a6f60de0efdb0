"""New pages at the end of someone's Word file. They are formatted directly, as its styles are unknown."""

from collections.abc import Sequence

from lxml.etree import SubElement

from attestary.commands.ports.conversion import Line
from attestary.infra.docx.archive import Archive, damaged
from attestary.infra.docx.manuscript import find_main_part
from attestary.infra.docx.markup import set_text
from attestary.infra.docx.package import Package

_HALF_POINTS = {1: "32", 2: "26"}  # By a heading's level.


def with_lines_appended(data: bytes, lines: Sequence[Line]) -> bytes:
    archive = Archive(data)
    package = Package(archive)
    main, w = find_main_part(archive, package)
    if (body := package.change(main).find(w.body)) is None:
        raise damaged("it has no body")
    last_section = body.find(w.sectPr)
    for place, line in enumerate(lines):
        paragraph = SubElement(body, w.p)
        layout, run = SubElement(paragraph, w.pPr), SubElement(paragraph, w.r)
        if size := _HALF_POINTS.get(line.level):
            SubElement(layout, w.keepNext)
            look = SubElement(run, w.rPr)
            SubElement(look, w.b)
            SubElement(look, w.sz, {w.val: size})
        if not place:
            SubElement(layout, w.pageBreakBefore)
        SubElement(layout, w.spacing, {w.before: "240" if size else "0", w.after: "120"})
        set_text(SubElement(run, w.t), line.text)
    if last_section is not None:
        body.append(last_section)
    return package.save()
