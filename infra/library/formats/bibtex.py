"""BibTeX and BibLaTeX, an entry at a time."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from attestary.domain.library.field_names import field_named
from attestary.infra.library.formats.latex import plain_text
from attestary.infra.library.formats.rows import LONGEST_ROW, Fields, Row

START = re.compile(r"\s*@(\w+)\s*[{(]")
_NAME = re.compile(r"(?:[\s,]|%.*\n)*+([\w:.+/-]++(?:[ \xa0][\w:.+/-]++)*+)\s*=\s*")  # Scopus puts spaces in names.
_BARE = re.compile(r"[\w:.+/-]+")
_JOIN = re.compile(r"\s*#\s*")
_END = re.compile(r"(?:[\s,]|%.*\n)*+[})]")
_KEY = re.compile(r"([^,=]*(?:,[^,=\n]*(?=,\s*\n))?),")
_MARK = re.compile(r'\\.|[{}"]', re.DOTALL)
_INHERITED = ("year", "date", "booktitle", "journal", "journaltitle", "volume")
_NO_JOURNAL = ("source", "publication")  # They name the database.


class _Entry(NamedTuple):
    line: int
    kind: str
    key: str
    fields: dict[str, str]
    fault: str = ""


def bibtex_rows(lines: Iterator[str]) -> Iterator[Row]:
    """An entry with a `crossref` comes last, since its parent may be anywhere."""
    parents: dict[str, dict[str, str]] = {}
    children: list[_Entry] = []
    for entry in _entries(lines):
        fields = entry.fields
        inherited = {name: fields[name] for name in _INHERITED if name in fields}
        parents[entry.key.lower()] = {"booktitle": fields.get("title", "")} | inherited
        if entry.fault:
            yield Row(entry.line, fault=entry.fault)
        elif "crossref" in fields:
            children.append(entry)
        else:
            yield Row(entry.line, _named(entry.kind, fields))
    for entry in children:
        parent = parents.get(entry.fields["crossref"].strip().lower())
        own = {name: value for name, value in entry.fields.items() if name != "crossref" or parent is None}
        yield Row(entry.line, _named(entry.kind, (parent or {}) | own))


def _entries(lines: Iterator[str]) -> Iterator[_Entry]:
    macros: dict[str, str] = {}
    for line, text in _blocks(lines):
        at = 0
        while (start := START.match(text, at)) and (kind := start[1].lower()) not in ("comment", "preamble"):
            key = _KEY.match(text, start.end())
            try:
                fields, at = _fields(text, (key or start).end(), macros)
            except ValueError as error:
                yield _Entry(line, kind, key="", fields={}, fault=f"The entry cannot be read: {error}.")
                break
            if kind == "string":
                macros |= fields
            else:
                yield _Entry(line, kind, key[1].strip() if key else "", fields)


def _blocks(lines: Iterator[str]) -> Iterator[tuple[int, str]]:
    """Each line that opens an entry starts a block, so a missing brace spoils only its own."""
    first, held = 1, list[str]()
    for number, line in enumerate(lines, 1):
        if START.match(line):
            yield first, "".join(held)
            first, held = number, []
        held.append(line)
    yield first, "".join(held)


def _fields(text: str, at: int, macros: dict[str, str]) -> tuple[dict[str, str], int]:
    fields: dict[str, str] = {}
    while name := _NAME.match(text, at):
        value, at = _piece(text, name.end(), macros)
        while join := _JOIN.match(text, at):
            more, at = _piece(text, join.end(), macros)
            if len(value := value + more) > LONGEST_ROW:
                raise ValueError("a value is too long")
        field = name[1].lower()
        fields[field] = f"{fields[field]};{value}" if field == "keywords" and field in fields else value
    if not (end := _END.match(text, at)):
        raise ValueError("a brace or a field name is missing")
    return fields, end.end()


def _piece(text: str, at: int, macros: dict[str, str]) -> tuple[str, int]:
    if bare := _BARE.match(text, at):
        return macros.get(bare[0].lower(), bare[0]), bare.end()
    if closer := {"{": "}", '"': '"'}.get(text[at : at + 1]):
        depth = 0
        for mark in _MARK.finditer(text, at + 1):
            if mark[0] == closer and depth == 0:
                return text[at + 1 : mark.start()], mark.end()
            depth += {"{": 1, "}": -1}.get(mark[0], 0)
    raise ValueError("a value is missing or never closed")


def _named(kind: str, fields: dict[str, str]) -> Fields:
    named: Fields = [("type", kind)]
    for name, value in fields.items():
        known = field_named(name)
        if name == "author" or (name == "editor" and "author" not in fields):
            named.append(("authors", _names(value)))
        elif name == "eprint" and fields.get("eprinttype", "").lower() == "pubmed":
            named.append(("pmid", value))
        elif known is None or name in _NO_JOURNAL:
            named.append((f"{name} field" if known else name, value))
        elif known.field in ("doi", "link"):
            named.append((name, re.sub(r"[\\{}]", "", value)))
        elif known.field == "topics":
            named.append((name, re.split("[;,]", plain_text(value))))
        else:
            named.append((name, plain_text(value)))
    return named


def _names(text: str) -> list[str]:
    """An `and` inside braces is part of a name."""
    names: list[str] = []
    for part in re.split(r"(?i)\s+and\s+", text):
        if names and names[-1].count("{") > names[-1].count("}"):
            names[-1] += f" and {part}"
        else:
            names.append(part)
    return [plain_text(name) for name in names if name != "others"]
