"""Reads a library file as a stream of rows. Its format and encoding are told from its content."""

import gzip
import re
import zlib
from collections.abc import Callable, Iterator
from io import BufferedReader, TextIOWrapper
from itertools import chain, islice
from typing import IO, cast

from attestary.domain.errors import Malformed
from attestary.infra.conversion.imports.draft import Draft
from attestary.infra.conversion.imports.encodings import decode
from attestary.infra.library.formats.bibtex import bibtex_rows
from attestary.infra.library.formats.json_lines import json_rows
from attestary.infra.library.formats.pubmed import pubmed_rows
from attestary.infra.library.formats.ris import ris_rows
from attestary.infra.library.formats.rows import LONGEST_ROW, Row
from attestary.infra.library.formats.tables import find_header, table_rows

SAMPLE_BYTES = 1 << 18
SAMPLE_LINES = 200

_SIGNS = {
    re.compile(r"\s*TY {1,2}-"): ris_rows,
    re.compile(r"\s*@\w+\s*[{(]"): bibtex_rows,
    re.compile(r'[\s\x1e]*(?:\[\s*$|(?:\[\s*)?\{\s*(?:"|$))'): json_rows,
}
_CODE_FENCE = re.compile(r"```\w*\s*")
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")


def rows_of(file: BufferedReader, warn: Callable[[str], None]) -> Iterator[Row]:
    try:
        data = cast(IO[bytes], gzip.GzipFile(fileobj=file)) if file.peek(2).startswith(b"\x1f\x8b") else file
        sample = data.read(SAMPLE_BYTES)
        data.seek(0)
        if sample.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            raise Malformed("unknown_format", "This is a workbook or an archive. Save its sheet as CSV.")
        if len(sample) == SAMPLE_BYTES:  # Half a character at its end would rule out UTF-8.
            sample = sample.rstrip(bytes(range(128, 256))) or sample
        draft = Draft("library")
        start, encoding = decode(sample, draft), str(draft.metadata["encoding"])
        if start.lstrip().startswith("<"):
            yield from pubmed_rows(data)
            return
        if not encoding.startswith("utf"):
            warn(draft.warnings[0])
        errors = "surrogateescape" if encoding.startswith("utf-8") else "replace"
        yield from _text_rows(_lines(TextIOWrapper(data, encoding, errors)))
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise Malformed("damaged_file", f"The file is damaged: {error}.") from None


def _text_rows(lines: Iterator[str]) -> Iterator[Row]:
    """The first line that looks like any format decides."""
    head = list(islice(lines, SAMPLE_LINES))
    for number, line in enumerate(head):
        for sign, read in _SIGNS.items():
            if sign.match(line):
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
    """A file that was pasted together may have byte-order marks, and Western bytes, anywhere."""
    for number, line in enumerate(iter(lambda: text.readline(LONGEST_ROW), ""), 1):
        if len(line) == LONGEST_ROW:
            raise Malformed(
                "line_too_long", f"Line {number} is over {LONGEST_ROW:,} characters. Put each row on its own."
            )
        if not line.isascii():
            line = _STRAY_BYTES.sub(_as_western, line.lstrip("\ufeff"))
        yield "\n" if _CODE_FENCE.fullmatch(line) else line.replace("\0", "").replace("\x1a", "")


def _as_western(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", "replace")
