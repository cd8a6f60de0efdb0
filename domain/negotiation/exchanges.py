"""Each Word file that came in or went out, with what ties its tracked changes and comments to ours."""

from typing import Literal

from msgspec import Struct

from attestary.domain.documents.items import Deletion, Item, ItemAdded, ItemDeleted, ItemRestored

# The label of a tracked change in a file says what it is here.
OURS = "ours"  # An edit that the editor's text already has.
UNTIED = ""  # Nothing here stands for it, so it stays in the file as it is.


def label_of(suggestion_id: int) -> str:
    return f"suggestion {suggestion_id}"


def suggestion_in(label: str) -> int | None:
    return int(label.removeprefix("suggestion ")) if label.startswith("suggestion ") else None


class TiedFile(Struct, frozen=True):
    file_id: str
    revision: int  # Of the content, whose text the file has once its suggestions are rejected.
    labels: list[str]  # For each tracked change, in the file's order.
    comments: dict[str, int]  # Ours, by the file's ids.
    has_notes: bool = False  # Then the quotations that end the content are its notes.
    references: dict[str, int] = {}  # How each reference to a clause writes its number.
    is_returned: bool = False  # Its references say what the editor does, and so may be stale.
    is_our_export: bool = False
    fixtures: list[str] = []  # The pictures and rules that the content had when it was exported.


class Exchange(Struct, frozen=True, kw_only=True):
    direction: Literal["import", "send", "receive"]
    filename: str
    sha256: str
    proof_id: int
    file: TiedFile | None = None  # A sent file, for comparing with what comes back. A redline of versions has none.
    patched: str = ""  # The id of the base that a sent file was made from.
    base: TiedFile | None = None  # What later sends patch, if this exchange sets that.
    warnings: list[str] = []


class Exchanged(ItemAdded):
    TOPIC = "word.exchanged"
    TEXT = "{deed} the Word file “{exchange.filename}”"
    exchange: Exchange

    @property
    def deed(self) -> str:
        return "Received" if self.exchange.direction == "receive" else "Began from"


class Sent(Exchanged):
    TOPIC = "word.sent"
    TEXT = "Sent the Word file “{exchange.filename}”"
    KEPT = "A sent file stays on record."


class ExchangeTakenBack(ItemDeleted):
    TOPIC = "word.taken_back"
    TEXT = "Took back a Word file"


class ExchangeRestored(ItemRestored):
    TOPIC = "word.restored"
    TEXT = "Brought back a Word file"


class WordExchange(Item):
    """Its key is its proof's id."""

    KIND = "word"
    DELETION = Deletion(ExchangeTakenBack, ExchangeRestored)
