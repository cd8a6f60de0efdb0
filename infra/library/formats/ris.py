"""RIS: a record runs from `TY  -` to `ER  -`, and a line without a tag continues the last."""

import re
from collections.abc import Iterator

from attestary.infra.library.formats.rows import Row

_TAGGED = re.compile(r"\s*([A-Z][A-Z0-9]) {1,2}-(?: (.*)|$)")
_TYPES = {
    "JOUR": "article",
    "EJOUR": "article",
    "BOOK": "book",
    "CHAP": "chapter",
    "CONF": "conference-paper",
    "CPAPER": "conference-paper",
    "RPRT": "report",
    "THES": "thesis",
}
# Of the tags for one field, the first that a record has is used.
_SINGLE = {"title": "TI T1", "journal": "JF T2 JO JA J2 BT", "year": "PY Y1 DA", "doi": "DO", "link": "UR"}
_LISTS = {"abstract": "AB N2", "authors": "AU A1", "topics": "KW"}

Tags = dict[str, list[str]]


def ris_rows(lines: Iterator[str]) -> Iterator[Row]:
    tags: Tags = {}
    first, tag = 0, ""
    for number, line in enumerate(lines, 1):
        if found := _TAGGED.match(line.rstrip()):
            tag = found[1]
            if tag in ("TY", "ER") and tags:
                yield _row(first, tags)
                tags = {}
            if tag != "ER":
                first = first if tags else number
                tags.setdefault(tag, []).append(found[2] or "")
        elif tags and line.strip():
            if tag == "KW":
                tags[tag].append(line)
            else:
                tags[tag][-1] += f" {line.strip()}"
    if tags:
        yield Row(first, fault="The record has no `ER  -` line, so the file may be cut short.")


def _row(line: int, tags: Tags) -> Row:
    fields: list[tuple[str, object]] = [("type", _TYPES.get(tags.get("TY", [""])[0].strip(), "other"))]
    fields += [(field, tags[tag][0]) for field, names in _SINGLE.items() for tag in names.split() if tag in tags]
    fields += [(field, tags[tag]) for field, names in _LISTS.items() for tag in names.split() if tag in tags]
    return Row(line, [*fields, ("pmid", _pmid(tags))])


def _pmid(tags: Tags) -> str:
    """RIS has no tag for it. An accession number is one only if it is from PubMed."""
    notes = " ".join(value for tag in ("AN", "UR", "N1", "M2", "U2", "ID") for value in tags.get(tag, ()))
    if found := re.search(r"(?i)(?:PMID:?\s*|pubmed(?:\.ncbi\.nlm\.nih\.gov)?/)(\d+)", notes):
        return found[1]
    database, number = " ".join(tags.get("DB", []) + tags.get("DP", [])), tags.get("AN", [""])[0].strip()
    return number if number.isdigit() and re.search("(?i)pubmed|medline|nlm", database) else ""
