"""The works that Zotero, Mendeley, EndNote, Citavi and Word store behind a citation."""

import re
from base64 import b64decode
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any

import orjson
from lxml import etree

from attestary.domain.linking.paragraphs import CitedWork
from attestary.infra.docx.markup import Element

MENDELEY_TAG = "MENDELEY_CITATION_v3_"
WORD_CITATION = re.compile(r"\s*CITATION\s")
MANAGED = re.compile(
    rf"{MENDELEY_TAG}|{WORD_CITATION.pattern}|\s*ADDIN (?:ZOTERO_ITEM|CSL_CITATION|EN\.CITE|CitaviPlaceholder)"
)

_WORD_TAG = re.compile(r'(?:CITATION|\\m)\s+"?([^\s"\\]+)')
# What data of another shape than its maker's raises. The citation is then matched by its text alone.
_UNREADABLE = (ValueError, LookupError, TypeError, AttributeError, etree.XMLSyntaxError)


class ManagerData:
    def __init__(self, custom_parts: Callable[[], Iterable[Element]]) -> None:
        self._custom_parts = custom_parts

    def works_of(self, instruction: str, attached: str = "") -> tuple[CitedWork, ...]:
        """Takes a field's instruction with its w:fldData, or a content control's tag."""
        try:
            return tuple(self._read(instruction.strip(), attached))
        except _UNREADABLE:
            return ()

    def _read(self, instruction: str, attached: str) -> Iterable[CitedWork]:
        if instruction.startswith(MENDELEY_TAG):
            return _csl_works(b64decode(instruction.removeprefix(MENDELEY_TAG)))
        if WORD_CITATION.match(instruction):
            return [self._word_sources[tag] for tag in _WORD_TAG.findall(instruction)]
        if instruction.startswith("ADDIN EN.CITE"):
            return _endnote_works(instruction.removeprefix("ADDIN EN.CITE").strip().encode() or b64decode(attached))
        stored = instruction[instruction.index("{") : instruction.rindex("}") + 1]
        return _citavi_works(b64decode(stored)) if "Citavi" in instruction[:30] else _csl_works(stored.encode())

    @cached_property
    def _word_sources(self) -> dict[str, CitedWork]:
        return {
            source.findtext("{*}Tag", ""): CitedWork(
                title=source.findtext("{*}Title", ""),
                doi=source.findtext("{*}DOI", ""),
                author=source.findtext(".//{*}Last") or source.findtext(".//{*}Corporate", ""),
                year=source.findtext("{*}Year", ""),
            )
            for part in self._custom_parts()
            for source in part.iterchildren("{*}Source")
        }


def _csl_works(stored: bytes) -> Iterator[CitedWork]:
    for item in orjson.loads(stored)["citationItems"]:
        about = item["itemData"]
        author = _first(about.get("author") or about.get("editor"), {})
        year = _first(_first(about.get("issued", {}).get("date-parts"), []), "")
        yield CitedWork(
            title=str(about.get("title", "")),
            doi=str(about.get("DOI", "")),
            author=str(author.get("family") or author.get("literal", "")),
            year=str(year),
        )


def _endnote_works(stored: bytes) -> Iterator[CitedWork]:
    root = etree.fromstring(stored.rstrip(b"\0"), etree.XMLParser(resolve_entities=False, no_network=True))
    for cite in root.iter("Cite"):
        yield CitedWork(
            title=str(cite.xpath("string(record/titles/title)")),
            doi=str(cite.xpath("string(record/electronic-resource-num)")),
            author=cite.findtext("Author", ""),
            year=cite.findtext("Year", ""),
        )


def _citavi_works(stored: bytes) -> Iterator[CitedWork]:
    for entry in orjson.loads(stored)["Entries"]:
        about = entry["Reference"]
        yield CitedWork(
            title=str(about.get("Title", "")),
            doi=str(about.get("Doi", "")),
            author=str(_first(about.get("Authors"), {}).get("LastName", "")),
            year=str(about.get("Year", "")),
        )


def _first(items: list[Any] | None, default: Any) -> Any:
    return items[0] if items else default
