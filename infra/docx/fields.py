"""Fields. A complex one is only a series of marks among the runs, which may nest and span paragraphs."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from attestary.domain.linking.paragraphs import LINKED, LOCKED, Role
from attestary.infra.docx.markup import Dialect, Element

_LINKING = re.compile(r"\s*(?:HYPERLINK|REF|PAGEREF|NOTEREF|GOTOBUTTON|SEQ|TOC)\b", re.IGNORECASE)
_MAY_HOLD_LINKS = re.compile(r"\s*(?:ADDIN|BIBLIOGRAPHY|MENDELEY_)", re.IGNORECASE)
_SEQUENCE = re.compile(r"\s*SEQ (?!Eq|MT)(\w{0,40})")
_ROLES: dict[Role, re.Pattern[str]] = {
    "contents": re.compile(r"\s*(?:TOC|INDEX)\b"),
    "caption": _SEQUENCE,
    "bibliography": re.compile(r"\s*(?:BIBLIOGRAPHY|ADDIN .{0,40}(?:_BIBL|EN\.REFLIST))"),
}
_DEEPEST = 20  # Word's own limit.


@dataclass(slots=True)
class Field:
    attached: str  # EndNote keeps a long citation's data here, in base64.
    opening: str = ""  # Of the instruction, which may be very long.
    pieces: list[str] = field(default_factory=list)
    result_at: tuple[Element, int] | None = None  # The paragraph and the offset at which its result begins.


def marks_in(instruction: str) -> int:
    """The marks of a field's result. LibreOffice garbles the text around a link in a field that it works out itself."""
    return LINKED if _LINKING.match(instruction) else 0 if _MAY_HOLD_LINKS.match(instruction) else LOCKED


def role_of(instruction: str) -> Role | None:
    return next((role for role, pattern in _ROLES.items() if pattern.match(instruction)), None)


def sequence_labels(root: Element, w: Dialect, hidden: set[Element]) -> Iterator[tuple[Element | None, str]]:
    """Each caption, with a label such as "Figure 2". In a file that a script wrote, its field has no result yet."""
    counts: Counter[str] = Counter()
    for instruction in root.iter(w.instrText, w.fldSimple):
        found = _SEQUENCE.match(instruction.get(w.instr) or instruction.text or "")
        if found and (paragraph := next(instruction.iterancestors(w.p), None)) not in hidden:
            counts[found[1]] += 1
            yield paragraph, f"{found[1]} {counts[found[1]]}"


class OpenFields:
    """The complex fields that enclose the point which reading has reached."""

    def __init__(self, w: Dialect) -> None:
        self._w = w
        self.stack: list[Field] = []

    def read(self, mark: Element, paragraph: Element, offset: int) -> Field | None:
        """Takes a w:fldChar or a w:instrText, and gives the field that it ends."""
        kind = mark.get(self._w.fldCharType)
        if kind == "begin":
            self.stack = [*self.stack[-_DEEPEST:], Field(mark.findtext(self._w.fldData, "") if len(mark) else "")]
        elif not self.stack:
            return None
        elif kind == "end":
            return self.stack.pop()
        elif kind == "separate":
            self.stack[-1].result_at = paragraph, offset
        else:
            innermost = self.stack[-1]
            innermost.pieces.append(mark.text or "")
            innermost.opening = (innermost.opening + innermost.pieces[-1][:100])[:100]
        return None

    @property
    def marks(self) -> int:
        marks = 0
        for one in self.stack:
            marks |= marks_in(one.opening) if one.result_at else LINKED
        return marks

    @property
    def role(self) -> Role | None:
        return next(filter(None, (role_of(one.opening) for one in self.stack)), None)
