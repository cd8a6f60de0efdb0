"""Text gathered into paragraphs, with HTML's rules for white space."""

import re

from attestary.infra.conversion.content.blocks import Align, Anchor, Block, Inline, Marks, Paragraph, Picture, Text

_WHITE_SPACE = re.compile(r"[ \t\n]+")


class Flow:
    def __init__(self, anchors: list[Anchor]) -> None:
        self.blocks: list[Block] = []
        self._anchors = anchors  # Shared by all flows. Each waits for the next thing that is printed.
        self._inlines: list[Inline] = []
        self._swallows_space = True

    def write(self, text: str, marks: Marks, *, verbatim: bool = False) -> None:
        if not verbatim:
            text = _WHITE_SPACE.sub(" ", text)
            text = text.lstrip(" ") if self._swallows_space else text
        if not text:
            return
        last = self._inlines[-1] if self._inlines and not self._anchors else None
        if isinstance(last, Text) and last.marks == marks:
            last.text += text
        else:
            self.add(Text(text, marks))
        self._swallows_space = text[-1] in " \n"

    def break_line(self, marks: Marks) -> None:
        self._trim(" ")
        self.write("\n", marks, verbatim=True)

    def add(self, inline: Text | Picture) -> None:
        self._inlines += [*self._anchors, inline]
        self._anchors.clear()
        self._swallows_space = False

    def end_paragraph(self, align: Align, level: int, *, even_if_empty: bool = False) -> None:
        self._trim(" \n")
        if self._inlines or even_if_empty:
            self.blocks.append(Paragraph(self._inlines, align, level))
        self._inlines, self._swallows_space = [], True

    def _trim(self, characters: str) -> None:
        while self._inlines and isinstance(last := self._inlines[-1], Text):
            last.text = last.text.rstrip(characters)
            if last.text:
                break
            self._inlines.pop()
