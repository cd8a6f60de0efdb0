"""LibreOffice leaves a link out of a PDF unless its text has a character style (its bug 146575)."""

from lxml.etree import SubElement

from attestary.infra.docx.archive import Archive
from attestary.infra.docx.formatting import run_property
from attestary.infra.docx.manuscript import find_main_part, stories_of
from attestary.infra.docx.package import Package

_STYLE = "PlainLink"


def with_styled_links(data: bytes) -> bytes:
    """The style is empty, so that nothing looks different."""
    archive = Archive(data)
    package = Package(archive)
    main, w = find_main_part(archive, package)
    for story in stories_of(package, main):
        for run in [run for link in package.root(story).iter(w.hyperlink) for run in link.iter(w.r)]:
            if run.find(f"{w.rPr}/{w.rStyle}") is None:
                package.change(story)
                run_property(run, "rStyle", w).set(w.val, _STYLE)
    if not package.is_changed:
        return data
    if styles := package.related(main, "styles"):
        style = SubElement(package.change(styles), w.style, {w.type: "character", w.styleId: _STYLE})
        SubElement(style, w.name, {w.val: _STYLE})
    return package.save()
