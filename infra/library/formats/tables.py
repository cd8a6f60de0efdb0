"""CSV, with any of the usual delimiters."""

import csv
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from attestary.domain.errors import Malformed
from attestary.domain.library.records import field_named
from attestary.infra.library.formats.rows import LONGEST_ROW, Row

DELIMITERS = ",;\t|"


class Header(NamedTuple):
    delimiter: str
    names: list[str]


def find_header(line: str) -> Header | None:
    """Whether this line names the columns. Spreadsheets often have a caption above that."""
    readings = []
    for delimiter in DELIMITERS:
        with suppress(csv.Error):
            names = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
            fields = set(filter(None, map(field_named, names)))
            if fields & {"title", "abstract", "doi", "pmid"} and not line.startswith("# "):
                readings.append((len(fields), Header(delimiter, names)))
    return max(readings, key=lambda reading: reading[0])[1] if readings else None


def table_rows(header: Header, header_line: int, lines: Iterator[str]) -> Iterator[Row]:
    csv.field_size_limit(LONGEST_ROW)
    is_over = False

    def watched() -> Iterator[str]:
        nonlocal is_over
        yield from lines
        is_over = True

    reader, width = csv.reader(watched(), delimiter=header.delimiter, skipinitialspace=True), len(header.names)
    named = max(at for at, name in enumerate(header.names, 1) if name.strip())
    line = header_line + 1
    try:
        for cells in reader:
            if is_over:  # The reader gives a row after the last line only if a quote was still open.
                raise Malformed("open_quote", f"A quote in the row on line {line} is never closed.")
            if any(cell.strip() for cell in cells[width:]):
                yield Row(line, fault=f"The row has {len(cells)} cells, and the header {named}. Is a quote missing?")
            elif any(cell.strip() for cell in cells) and cells != header.names:
                yield Row(line, list(zip(header.names, cells, strict=False)))
            line = header_line + reader.line_num + 1
    except csv.Error as error:
        raise Malformed("invalid_csv", f"The row on line {line} cannot be read: {error}.") from None
