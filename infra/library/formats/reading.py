"""Reads a library file as a stream of rows. Its format and encoding are told from its content."""

import gzip
import re
import zlib
from collections.abc import Callable, Iterator
from io import BufferedReader, TextIOWrapper
from itertools import chain, islice
from typing import IO, cast

from attestary.domain.errors import Malformed
from attestary.domain.text_decoding import decode_text
from attestary.infra.conversion.imports.control_codes import refuse_binary, without_noise
from attestary.infra.library.formats.bibtex import bibtex_rows
from attestary.infra.library.formats.json_lines import json_rows
from attestary.infra.library.formats.pubmed import pubmed_rows
from attestary.infra.library.formats.ris import ris_rows
from attestary.infra.library.formats.rows import LONGEST_ROW, Row
from attestary.infra.library.formats.tables import find_header, table_rows

SAMPLE_BYTES = 1 << 18
SAMPLE_LINES = 200

_READERS_BY_OPENING = {
    re.compile(r"\s*TY {1,2}-"): ris_rows,
    re.compile(r"\s*@\w+\s*[{(]"): bibtex_rows,
    re.compile(r'[\s\x1e]*(?:\[\s*$|(?:\[\s*)?\{\s*(?:"|$))'): json_rows,
}
_CODE_FENCE = re.compile(r"```\w*\s*")


def rows_of(file: BufferedReader, warn: Callable[[str], None]) -> Iterator[Row]:
    try:
        data = cast(IO[bytes], gzip.GzipFile(fileobj=file)) if file.peek(2).startswith(b"\x1f\x8b") else file
        sample = data.read(SAMPLE_BYTES)
        data.seek(0)
        if sample.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            raise Malformed("unknown_format", "This is a workbook or an archive. Save its sheet as CSV.")
        start = decode_text(sample)
        refuse_binary(without_noise(start.text))
        if start.text.lstrip().startswith("<"):
            yield from pubmed_rows(data)
            return
        if start.warning:
            warn(start.warning)
        yield from _text_rows(_lines(TextIOWrapper(data, encoding=start.encoding, errors=start.errors)))
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise Malformed("damaged_file", f"The file is damaged: {error}.") from None


def _text_rows(lines: Iterator[str]) -> Iterator[Row]:
    """The first line that looks like any format decides."""
    head = list(islice(lines, SAMPLE_LINES))
    for number, line in enumerate(head):
        for opening, read in _READERS_BY_OPENING.items():
            if opening.match(line):
                return read(chain(head, lines))
        if header := find_header(line):
            return table_rows(header, number + 1, chain(head[number + 1 :], lines))
    if not "".join(head).strip():
        raise Malformed("empty_file", "The file is empty.")
    raise Malformed(
        "unknown_format",
        "This is not JSONL, RIS, BibTeX or PubMed XML, nor a CSV whose header row names a `title` or `abstract`.",
    )


def _lines(text: TextIOWrapper) -> Iterator[str]:
    """A file that was pasted together may have a byte-order mark on any line."""
    for number, line in enumerate(iter(lambda: text.readline(LONGEST_ROW), ""), 1):
        if len(line) == LONGEST_ROW:
            raise Malformed(
                "line_too_long", f"Line {number} is over {LONGEST_ROW:,} characters. Put each row on its own."
            )
        line = line.lstrip("\ufeff")
        yield "\n" if _CODE_FENCE.fullmatch(line) else line.replace("\0", "").replace("\x1a", "")
