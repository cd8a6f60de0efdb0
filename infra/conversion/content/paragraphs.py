"""Text gathered into a paragraph, with a browser's rules for white space."""

import re

from attestary.infra.conversion.content.blocks import Anchor, Inline, Marks, Picture, Text

_WHITE_SPACE = re.compile(r"[ \t\n]+")


class InlineBuilder:
    def __init__(self) -> None:
        self._inlines: list[Inline] = []
        self._swallows_space = True

    def write(self, text: str, marks: Marks, *, verbatim: bool = False) -> None:
        if not verbatim:
            text = _WHITE_SPACE.sub(" ", text)
            text = text.lstrip(" ") if self._swallows_space else text
        if not text:
            return
        last = self._inlines[-1] if self._inlines else None
        if isinstance(last, Text) and last.marks == marks:
            last.text += text
        else:
            self._inlines.append(Text(text, marks))
        self._swallows_space = text[-1] in " \n"

    def break_line(self, marks: Marks) -> None:
        self._trim(" ")
        self.write("\n", marks, verbatim=True)

    def add(self, inline: Picture | Anchor) -> None:
        self._inlines.append(inline)
        if isinstance(inline, Picture):
            self._swallows_space = False

    def build(self) -> list[Inline]:
        self._trim(" \n")
        return self._inlines

    def _trim(self, characters: str) -> None:
        while self._inlines and isinstance(last := self._inlines[-1], Text):
            last.text = last.text.rstrip(characters)
            if last.text:
                break
            self._inlines.pop()
