"""Tells every process of a commit that its sockets may care about."""

import orjson

from attestary.domain.log.header import Header
from attestary.infra.store.signals import Signal, Signals

EDITED, CHANGED, TOLD = "edited", "changed", "told"

_NEWSWORTHY = (
    "document.",
    "comment.",
    "suggestion.",
    "version.",
    "message.",
    "proof.",
    "notification.sent",
    "account.sessions_ended",
    "keys.revoked",
    "agents.revoked",
    "workspace.member_",
    "workspace.role_",
    "workspace.deleted",
    "trail.streams_erased",
)


class SignalledAnnouncements:
    def __init__(self, signals: Signals) -> None:
        self._signals = signals

    def announce(self, headers: list[Header]) -> None:
        for trail in {header.trail for header in headers if header.type == "content.edited"}:
            self._signals.send(Signal(EDITED, trail))
        for change in dict.fromkeys(header.change for header in headers if header.type.startswith(_NEWSWORTHY)):
            self._signals.send(Signal(CHANGED, change))

    def tell(self, doc_id: str, message: dict[str, object]) -> None:
        self._signals.send(Signal(TOLD, doc_id, orjson.dumps(message)))
