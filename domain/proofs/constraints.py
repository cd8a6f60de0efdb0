"""What a constrained rewrite must leave as it was."""

import re
from collections import Counter

_MARKER = re.compile(r"\s*(#{1,6}(?=\s)|>|[-*+•](?=\s)|\(?(?:\d+(?:\.\d+)*|[a-zA-Z]|[ivx]+)[.)](?=\s)|\d+(?:\.\d+)+\s)")
_TAG = re.compile(r"</?[a-zA-Z][a-zA-Z0-9]*(?=[\s/>])")
_FIXED = {
    "placeholder": re.compile(r"\{\{[^{}\n]{1,80}\}\}|\[[A-Z][^\[\]\n]{0,80}\](?!\()"),
    "address": re.compile(r"https?://[^\s<>\"')]*[^\s<>\"').,;:!?]|(?<![\w.+-])[\w.+-]+@[\w-]+(?:\.[\w-]+)+"),
    "figure": re.compile(r"\d+(?:[.,]\d+)*"),
}
_MOST_NAMED = 5


def breaches(original: str, rewritten: str, instructions: str) -> list[str]:
    """A sentence for each broken constraint. A figure, address or placeholder that the instructions name is free."""
    found = _of_layout(_lines(original), _lines(rewritten))
    if _TAG.findall(original) != _TAG.findall(rewritten):
        found.append("The markup tags are not the same.")
    for kind, pattern in _FIXED.items():
        before, after, free = (Counter(pattern.findall(text)) for text in (original, rewritten, instructions))
        for verb, these, those in ("lost", before, after), ("added", after, before):
            changed = [value for value in these if value not in those and value not in free]
            found += [f"The {kind} {value} was {verb}." for value in changed[:_MOST_NAMED]]
    return found


def _lines(text: str) -> list[str]:
    return [line for line in text.splitlines() if line.strip()]


def _of_layout(before: list[str], after: list[str]) -> list[str]:
    if len(before) != len(after):
        return [f"The number of paragraphs and list items went from {len(before)} to {len(after)}."]
    changed = [at for at, pair in enumerate(zip(before, after, strict=True), 1) if len(set(map(_shape, pair))) > 1]
    return [f"Paragraph {at} changed its heading level, list marker or columns." for at in changed[:_MOST_NAMED]]


def _shape(line: str) -> tuple[str, int, int]:
    marker = _MARKER.match(line)
    return re.sub("[*+•]", "-", marker[1].strip()) if marker else "", line.count("|"), line.strip().count("\t")
