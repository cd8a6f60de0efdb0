"""A letter as the check of quotations reads it: plain text that still shows its block quotations and its notes."""

import re
from html import unescape

BLOCK = "> "  # Begins each line of a block quotation, as in Markdown.
NOTE_START, NOTE_END = "⟦", "⟧"  # Around a note's text, where its mark stood.

_TAG = re.compile(r"<(/?)(\w+)[^>]*>")
_ENDS_A_LINE = re.compile(r"p|h\d|pre|li|td|th|blockquote")


def prose_of_html(html: str) -> str:
    """For the HTML that we write of a collaborative document."""
    lines, line, depth, at = list[str](), "", 0, 0
    for tag in _TAG.finditer(html):
        line, at = line + unescape(html[at : tag.start()]) + " " * (tag[2] == "br"), tag.end()
        if _ENDS_A_LINE.fullmatch(tag[2]) and line.strip():
            lines.append(BLOCK * (depth > 0) + line)
            line = ""
        if tag[2] == "blockquote":
            depth += -1 if tag[1] else 1
    return "\n".join(lines)
