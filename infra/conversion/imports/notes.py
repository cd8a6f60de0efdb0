"""Footnotes, which the editor lacks. As a numbered list at the end, they would read as more clauses."""

from collections.abc import Iterable

from attestary.infra.conversion.content.blocks import Block, Marks, Paragraph, Rule, Text


def notes_section(notes: Iterable[tuple[str, list[Block]]]) -> list[Block]:
    """Below a rule, each note opens with its label, raised and in brackets as it is in the text."""
    section: list[Block] = []
    for label, blocks in notes:
        mark = Text(f"[{label}]", Marks(script="sup"))
        match blocks:
            case [Paragraph(level=0) as first, *rest]:
                is_spaced = first.text[:1].isspace()
                first.inlines[:0] = [mark] if is_spaced else [mark, Text(" ")]
                section += [first, *rest]
            case _:
                section += [Paragraph([mark]), *blocks]
    return [Rule(), *section] if section else []
