"""BibTeX and BibLaTeX, an entry at a time."""

import re
from collections.abc import Iterator

from attestary.infra.library.formats.latex import plain_text
from attestary.infra.library.formats.rows import LONGEST_ROW, Row

_START = re.compile(r"\s*@(\w+)\s*[{(]")
_NAME = re.compile(r"(?:[\s,]|%.*\n)*+([\w:.+-]+)\s*=\s*")
_BARE = re.compile(r"[\w:.+/-]+")
_JOIN = re.compile(r"\s*#\s*")
_END = re.compile(r"(?:[\s,]|%.*\n)*+[})]")
_KEY = re.compile(r"[^,=]*,")
_MARK = re.compile(r'\\.|[{}"]', re.DOTALL)
_TYPES = {
    "inproceedings": "conference-paper",
    "incollection": "chapter",
    "inbook": "chapter",
    "techreport": "report",
    "phdthesis": "thesis",
    "mastersthesis": "thesis",
    "misc": "other",
}


def bibtex_rows(lines: Iterator[str]) -> Iterator[Row]:
    macros: dict[str, str] = {}
    for line, text in _blocks(lines):
        at = 0
        while start := _START.match(text, at):
            kind = start[1].lower()
            if kind in ("comment", "preamble"):
                break
            key = _KEY.match(text, start.end())
            try:
                fields, at = _fields(text, (key or start).end(), macros)
            except ValueError as error:
                yield Row(line, fault=f"The entry cannot be read: {error}.")
                break
            if kind == "string":
                macros |= fields
            else:
                yield Row(line, _named(kind, fields))


def _blocks(lines: Iterator[str]) -> Iterator[tuple[int, str]]:
    """Each line that opens an entry starts a block, so a missing brace spoils only its own."""
    first, held = 1, list[str]()
    for number, line in enumerate(lines, 1):
        if _START.match(line):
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
        fields[name[1].lower()] = value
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


def _named(kind: str, fields: dict[str, str]) -> list[tuple[str, object]]:
    verbatim = {name: re.sub(r"[\\{}]", "", fields.pop(name, "")) for name in ("doi", "url")}
    authors = _names(fields.pop("author", ""))
    plain = {name: plain_text(value) for name, value in fields.items()}
    if plain.get("eprinttype", "").lower() == "pubmed":
        plain.setdefault("pmid", plain.get("eprint", ""))
    keywords = re.split("[;,]", plain.pop("keywords", ""))
    return [("type", _TYPES.get(kind, kind)), ("authors", authors), ("topics", keywords), *(verbatim | plain).items()]


def _names(text: str) -> list[str]:
    """An `and` inside braces is part of a name."""
    names: list[str] = []
    for part in re.split(r"\s+and\s+", text):
        if names and names[-1].count("{") > names[-1].count("}"):
            names[-1] += f" and {part}"
        else:
            names.append(part)
    return [plain_text(name) for name in names if name != "others"]
