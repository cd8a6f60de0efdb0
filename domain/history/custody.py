"""What a workspace knows of the keeping of its history: a legal hold, and what was erased from it."""

from attestary.domain.errors import Conflict
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event
from attestary.domain.texts import one_line

_OWNERS_ALONE = "A legal hold is placed and lifted by the owner, and never by an undo."


class HoldPlaced(Event):
    TOPIC = "custody.hold_placed"
    TEXT = "Placed a legal hold"
    KEPT = _OWNERS_ALONE
    PRIVATE = True
    reason: str

    def apply(self, custody: "Custody") -> None:
        custody.reason = self.reason


class HoldLifted(Event):
    TOPIC = "custody.hold_lifted"
    TEXT = "Lifted the legal hold"
    KEPT = _OWNERS_ALONE

    def apply(self, custody: "Custody") -> None:
        custody.reason = None


class DocumentErased(Event):
    TOPIC = "custody.document_erased"
    TEXT = "Erased a document for ever"
    doc_id: str


class AccountErased(Event):
    TOPIC = "custody.account_erased"
    TEXT = "Erased an account, with its comments and messages here"
    account_id: str


class Custody(Aggregate):
    KIND = "custody"

    reason: str | None = None  # For the hold, while there is one.

    def place_hold(self, reason: str) -> None:
        if (reason := one_line(reason, "The reason", longest=500)) != self.reason:
            self.record(HoldPlaced(reason))

    def lift_hold(self) -> None:
        if self.reason is not None:
            self.record(HoldLifted())


def held(workspace_id: str) -> Conflict:
    message = "This lies in a workspace that is under a legal hold, so it cannot be erased until the owner lifts that."
    return Conflict("legal_hold", message, workspaceId=workspace_id)
