from typing import Annotated, NamedTuple

from msgspec import Meta, Struct

from attestary.domain.errors import Invalid, Refusal

Offset = Annotated[int, Meta(ge=-(2**31), le=2**31)]


class Selection(Struct, frozen=True):
    """In UTF-16 units, as an editor counts."""

    start: Offset
    end: Offset


class Cut(NamedTuple):
    before: str
    selected: str
    after: str

    def padded(self, rewritten: str) -> str:
        """A model drops the space at a selection's edges, which would join words."""
        text = self.selected
        return text[: len(text) - len(text.lstrip())] + rewritten + text[len(text.rstrip()) :]


def cut(text: str, selection: Selection, refusal: type[Refusal] = Invalid) -> Cut:
    units, start, end = text.encode("utf-16-le"), 2 * selection.start, 2 * selection.end
    if not 0 <= start < end <= len(units):
        raise refusal("invalid_selection", f"The selection needs 0 ≤ start < end ≤ {len(units) // 2}.")
    try:
        parts = Cut(*(part.decode("utf-16-le") for part in (units[:start], units[start:end], units[end:])))
    except UnicodeDecodeError:
        raise refusal("invalid_selection", "The selection splits a character. Offsets are UTF-16 units.") from None
    if not parts.selected.strip():
        raise refusal("invalid_selection", "The selection holds no text.")
    return parts
