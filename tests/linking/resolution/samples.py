from typing import Any

from attestary.domain.linking.graph import LinkGraph, Reference
from attestary.domain.linking.resolution.works import Work
from attestary.domain.linking.settings import CiteStyle
from attestary.infra.crossref.records import read_work
from tests.fakes.crossref import SOUND, Record


def graph_of(*entries: str, style: CiteStyle | None = "number", **fields: Any) -> LinkGraph:
    """A document with these entries, b1 onward. `fields` are the parsed fields of every entry."""
    references = tuple(Reference(f"b{index}", index, text, **fields) for index, text in enumerate(entries, start=1))
    return LinkGraph(style, (), (), references, ())


def work_of(base: Record = SOUND, **changes: Any) -> Work:
    """The work of a Crossref record with some fields changed. `_` in a field's name stands for `-`."""
    work = read_work(base | {name.replace("_", "-"): value for name, value in changes.items()})
    assert work is not None
    return work


def style(layout: str = '<text variable="title"/>', head: str = "") -> bytes:
    return (
        f'<style xmlns="http://purl.org/net/xbiblio/csl" class="in-text" version="1.0">{head}'
        '<citation><layout><text variable="title"/></layout></citation>'
        f"<bibliography><layout>{layout}</layout></bibliography></style>"
    ).encode()
