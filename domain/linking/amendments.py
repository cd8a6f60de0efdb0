"""What reference checking asks the linker to change in a bibliography."""

from msgspec import Struct


class StyledText(Struct, frozen=True):
    text: str
    italic: bool = False
    bold: bool = False
    superscript: bool = False
    subscript: bool = False
    small_caps: bool = False


class Amendment(Struct, frozen=True):
    """For one entry: the work that it was resolved to, and its new wording if a rewrite was approved."""

    doi: str
    title: str = ""
    wording: tuple[StyledText, ...] | None = None  # Without the entry's number, which stays as it is.
