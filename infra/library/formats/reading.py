"""Reads a library file as a stream of rows. Its format and encoding are told from its content."""

import gzip
import re
import zlib
from collections.abc import Callable, Iterator
from io import BufferedReader, TextIOWrapper
from itertools import chain, islice
from typing import IO, cast

from attestary.commands.ports.conversion import MAX_IMPORT_BYTES
from attestary.domain.errors import Malformed
from attestary.domain.text_decoding import decode_text
from attestary.infra.conversion.imports.control_codes import refuse_binary, without_noise
from attestary.infra.library.formats.bibtex import START, bibtex_rows
from attestary.infra.library.formats.dialects import TAGGED_FORMATS
from attestary.infra.library.formats.json_lines import LONGEST_DOCUMENT, json_rows
from attestary.infra.library.formats.rows import LONGEST_ROW, Row
from attestary.infra.library.formats.tables import find_header, table_rows
from attestary.infra.library.formats.workbooks import workbook_rows
from attestary.infra.library.formats.xml_records import xml_rows

SAMPLE_BYTES = 1 << 18
SAMPLE_LINES = 200

_JSON = re.compile(r'[\s\x1e]*(?:\[\s*$|(?:\[\s*)?\{\s*(?:"|$))')
_READERS_BY_OPENING: dict[re.Pattern[str], Callable[[Iterator[str]], Iterator[Row]]] = {
    **{tagged.opening: tagged.rows for tagged in TAGGED_FORMATS},
    START: bibtex_rows,
    _JSON: json_rows,
}
_CODE_FENCE = re.compile(r"```\w*\s*")


def rows_of(file: BufferedReader, warn: Callable[[str], None]) -> Iterator[Row]:
    try:
        data = cast(IO[bytes], gzip.GzipFile(fileobj=file)) if file.peek(2).startswith(b"\x1f\x8b") else file
        sample = data.read(SAMPLE_BYTES)
        data.seek(0)
        if sample.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            yield from workbook_rows(data.read(MAX_IMPORT_BYTES + 1), warn)
            return
        start = decode_text(sample)
        refuse_binary(without_noise(start.text))
        if start.text.lstrip().startswith("<"):
            yield from xml_rows(data)
            return
        if start.warning:
            warn(start.warning)
        text = TextIOWrapper(data, encoding=start.encoding, errors=start.errors)
        yield from _text_rows(_lines(text, LONGEST_DOCUMENT if _JSON.match(start.text) else LONGEST_ROW), warn)
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise Malformed("damaged_file", f"The file is damaged: {error}.") from None


def _text_rows(lines: Iterator[str], warn: Callable[[str], None]) -> Iterator[Row]:
    """The first line that looks like any format decides."""
    head = list(islice(lines, SAMPLE_LINES))
    for number, line in enumerate(head):
        for opening, read in _READERS_BY_OPENING.items():
            if opening.match(line):
                return read(chain(head, lines))
        if header := find_header(line, is_first=not "".join(head[:number]).strip()):
            return table_rows(header, number + 1, chain(head[number + 1 :], lines), warn)
    if not "".join(head).strip():
        raise Malformed("empty_file", "The file is empty.")
    raise Malformed(
        "unknown_format",
        "This is not RIS, BibTeX, MEDLINE, Web of Science, EndNote, JSON or PubMed XML, nor a table whose header row "
        "names a `title` or an `abstract`.",
    )


def _lines(text: TextIOWrapper, longest: int) -> Iterator[str]:
    """A file that was pasted together may have a byte-order mark on any line."""
    for number, line in enumerate(iter(lambda: text.readline(longest), ""), 1):
        if len(line) == longest:
            raise Malformed("line_too_long", f"Line {number} is over {longest:,} characters. Put each row on its own.")
        line = line.lstrip("\ufeff")
        yield "\n" if _CODE_FENCE.fullmatch(line) else line.replace("\0", "").replace("\x1a", "")
