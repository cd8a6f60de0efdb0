"""Fields. A complex one is only a series of marks among the runs, which may nest and span paragraphs."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from attestary.domain.linking.paragraphs import Role
from attestary.infra.docx.markup import Dialect, Element

_LINKING = re.compile(r"\s*(?:HYPERLINK|REF|PAGEREF|NOTEREF|GOTOBUTTON|SEQ|TOC)\b", re.IGNORECASE)
_SEQUENCE = re.compile(r"\s*SEQ (?!Eq|MT)(\w{0,40})")
_ROLES: dict[Role, re.Pattern[str]] = {
    "contents": re.compile(r"\s*(?:TOC|INDEX)\b"),
    "caption": _SEQUENCE,
    "bibliography": re.compile(r"\s*(?:BIBLIOGRAPHY|ADDIN .{0,40}(?:_BIBL|EN\.REFLIST))"),
}
_DEEPEST = 20  # Word's own limit.


@dataclass(slots=True)
class _Field:
    instruction: str = ""
    shows_result: bool = False


def is_link(instruction: str) -> bool:
    """Whether the field's result is a link already, or a number that Word writes anew."""
    return bool(_LINKING.match(instruction))


def role_of(instruction: str) -> Role | None:
    return next((role for role, pattern in _ROLES.items() if pattern.match(instruction)), None)


def sequence_labels(root: Element, w: Dialect, hidden: set[Element]) -> Iterator[tuple[Element | None, str]]:
    """Each caption, with a label such as "Figure 2". In a file that a script wrote, its field has no result yet."""
    counts: Counter[str] = Counter()
    for field in root.iter(w.instrText, w.fldSimple):
        found = _SEQUENCE.match(field.get(w.instr) or field.text or "")
        if found and (paragraph := next(field.iterancestors(w.p), None)) not in hidden:
            counts[found[1]] += 1
            yield paragraph, f"{found[1]} {counts[found[1]]}"


class OpenFields:
    """The complex fields that enclose the point which reading has reached."""

    def __init__(self, w: Dialect) -> None:
        self._w = w
        self.stack: list[_Field] = []

    def read(self, mark: Element) -> None:
        """Takes a w:fldChar or a w:instrText."""
        kind = mark.get(self._w.fldCharType)
        if kind == "begin":
            self.stack = [*self.stack[-_DEEPEST:], _Field()]
        elif not self.stack:
            return
        elif kind == "end":
            self.stack.pop()
        elif kind == "separate":
            self.stack[-1].shows_result = True
        else:
            self.stack[-1].instruction = (self.stack[-1].instruction + (mark.text or ""))[:100]

    @property
    def forbid_links(self) -> bool:
        return any(not field.shows_result or is_link(field.instruction) for field in self.stack)

    @property
    def role(self) -> Role | None:
        return next(filter(None, (role_of(field.instruction) for field in self.stack)), None)
