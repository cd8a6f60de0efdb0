"""Plain text, Markdown, HTML and CSV."""

import csv
import re
from collections import Counter
from io import StringIO
from itertools import islice

from attestary.domain.documents.content.html.reader import Content
from attestary.domain.text_decoding import decode_text
from attestary.infra.conversion.content.blocks import Block, Text, plain
from attestary.infra.conversion.content.characters import printable
from attestary.infra.conversion.content.from_html import blocks_of, content_of
from attestary.infra.conversion.imports.control_codes import refuse_binary, without_noise
from attestary.infra.conversion.imports.draft import Draft
from attestary.infra.conversion.imports.notes import notes_section
from attestary.infra.conversion.imports.sheets import Sheet

_CHARSET = re.compile(rb"""(?i)<(?:meta[^>]{1,200}charset|\?xml[^>]{1,60}encoding)\s*=""")
_FRONT_MATTER = re.compile(r"---\n([\w-]+:.*?\n)(?:---|\.\.\.)\n", re.DOTALL)
_TITLE = re.compile(r"(?m)^title:[ \t]*(.*)")


def read_txt(data: bytes) -> Draft:
    """Blank lines part the paragraphs. Where there are none, each line is one."""
    draft = Draft("text")
    text = "\n".join(line.rstrip() for line in decoded_text(data, draft).split("\n")).strip()
    draft.blocks += [plain(part) for part in re.split(r"\n{2,}" if "\n\n" in text else r"\n", text)]
    return draft


def read_md(data: bytes) -> Draft:
    from attestary.infra.conversion.imports.markdown import render_markdown

    draft = Draft("markdown-it")
    text = decoded_text(data, draft)
    if matter := _FRONT_MATTER.match(text):
        text = text[matter.end() :]
        draft.title = "".join(_TITLE.findall(matter[1])[:1]).strip("\"' ")
    body, notes = render_markdown(text)
    draft.blocks = _blocks(content_of(body), draft)
    draft.blocks += notes_section((label, _blocks(content_of(note), draft)) for label, note in notes)
    return draft


def read_html(data: bytes) -> Draft:
    draft = Draft("nh3")
    content = content_of(decoded_text(data, draft, has_label=bool(_CHARSET.search(data[:8192]))))
    draft.title = content.title
    draft.blocks = _blocks(content, draft)
    return draft


def read_csv(data: bytes) -> Draft:
    draft, sheet = Draft("csv"), Sheet("")
    text = decoded_text(data, draft)
    csv.field_size_limit(max(len(text) + 1, csv.field_size_limit()))
    if stated := re.match(r"sep=(.)\n", text):
        text = text[stated.end() :]
    delimiter = stated[1] if stated else max("\t;,|", key=lambda candidate: _regularity(text, candidate))
    for row, values in enumerate(csv.reader(StringIO(text), delimiter=delimiter, skipinitialspace=True)):
        for column, value in enumerate(values):
            sheet.put(row, column, Text(value))
    draft.blocks = sheet.blocks()
    return draft


def _blocks(content: Content, draft: Draft) -> list[Block]:
    if content.has_media:
        draft.warnings.append("Frames, drawings, video and sound were left out.")
    if content.has_hidden_text:
        draft.warnings.append("Hidden text was left out.")
    return blocks_of(content.nodes)


def decoded_text(data: bytes, draft: Draft, *, has_label: bool = False) -> str:
    decoded = decode_text(data, has_label=has_label)
    text = without_noise(decoded.text)
    refuse_binary(text)
    draft.metadata["encoding"] = decoded.encoding
    if decoded.warning:
        draft.warnings.append(decoded.warning)
    return printable(text)


def _regularity(text: str, delimiter: str) -> int:
    """How many of the first rows it cuts into the same number of cells."""
    rows = islice(csv.reader(StringIO(text[:100_000]), delimiter=delimiter, skipinitialspace=True), 50)
    return max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)
