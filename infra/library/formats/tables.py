"""CSV, with any of the usual delimiters, and the rows of any other table."""

import csv
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from attestary.domain.errors import Malformed
from attestary.domain.library.authors import authors_in
from attestary.domain.library.field_names import field_named
from attestary.infra.library.formats.dialects import RIS, WEB_OF_SCIENCE
from attestary.infra.library.formats.rows import LONGEST_ROW, Fields, Row
from attestary.infra.library.formats.tagged import TaggedFormat

DELIMITERS = ",;\t|"
LONGEST_NAME = 100


class Header(NamedTuple):
    delimiter: str
    names: list[str]


def known_columns(names: Sequence[str]) -> int:
    """0 unless these are the names of columns. Spreadsheets often have a caption above those."""
    if _tags_in(names):
        return len(names)
    fields = {known.field for name in names if len(name) < LONGEST_NAME and (known := field_named(name))}
    return len(fields) if fields & {"title", "abstract", "doi", "pmid"} else 0


def find_header(line: str, *, is_first: bool) -> Header | None:
    headers = []
    for delimiter in DELIMITERS:
        with suppress(csv.Error):
            headers.append(Header(delimiter, next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])))
    # One name alone is more often a heading in prose, or a label with its value.
    headers = [one for one in headers if len(one.names) > 1 or (is_first and not any(map(str.isdigit, line)))]
    best = max(headers, key=lambda header: known_columns(header.names), default=None)
    return best if best and known_columns(best.names) and not line.startswith("# ") else None


def table_rows(header: Header, header_line: int, lines: Iterator[str], warn: Callable[[str], None]) -> Iterator[Row]:
    csv.field_size_limit(LONGEST_ROW)
    is_over = False

    def watched() -> Iterator[str]:
        nonlocal is_over
        yield from lines
        is_over = True

    has_no_quoting = header.delimiter == "\t" and _tags_in(header.names) is WEB_OF_SCIENCE
    quote = None if has_no_quoting else '"'
    reader = csv.reader(watched(), delimiter=header.delimiter, skipinitialspace=True, quotechar=quote)
    line = header_line + 1
    try:
        for cells in reader:
            if is_over:  # The reader gives a row after the last line only if a quote was still open.
                raise Malformed("open_quote", f"A quote in the row on line {line} is never closed.")
            if len(cells) == 1 and len(header.names) > 2 and cells[0].strip() and not field_named(header.names[0]):
                warn(f"Line {line} is a caption between the rows, and was left out.")
            else:
                yield from row_under(header.names, cells, line)
            line = header_line + reader.line_num + 1
    except csv.Error as error:
        raise Malformed("invalid_csv", f"The row on line {line} cannot be read: {error}.") from None


def row_under(names: list[str], cells: list[str], line: int) -> Iterator[Row]:
    """Nothing, for an empty row or the header again."""
    if any(cell.strip() for cell in cells[len(names) :]):
        named = max(at for at, name in enumerate(names, 1) if name.strip())
        yield Row(line, fault=f"The row has {len(cells)} cells, and the header {named}. Is a quote missing?")
    elif any(cell.strip() for cell in cells) and cells != names:
        fields = list(zip(names, cells, strict=False))
        tagged = _tags_in(names)
        yield Row(line, _by_tags(tagged, fields) if tagged else fields)


def _tags_in(names: Sequence[str]) -> TaggedFormat | None:
    """Some tables have a format's tags for their columns."""
    if not ("TI" in names and "AU" in names):
        return None
    return WEB_OF_SCIENCE if "SO" in names else RIS


def _by_tags(tagged: TaggedFormat, fields: list[tuple[str, str]]) -> Fields:
    tags = {tag: [cell] for tag, cell in fields if cell.strip()}
    for tag in tags.keys() & tagged.names["authors"].split():
        tags[tag] = authors_in(tags[tag][0])
    return tagged.fields(tags)
