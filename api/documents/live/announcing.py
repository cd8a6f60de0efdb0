"""Tells every process of a commit that its sockets may care about."""

import msgspec

from attestary.api.services import Services
from attestary.domain.log.header import Header
from attestary.infra.store.signals import Signal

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


def announce(services: Services, headers: list[Header]) -> None:
    for trail in {header.trail for header in headers if header.type == "content.edited"}:
        services.signals.send(Signal(EDITED, trail))
    for change in dict.fromkeys(header.change for header in headers if header.type.startswith(_NEWSWORTHY)):
        services.signals.send(Signal(CHANGED, change))


def tell(services: Services, doc_id: str, message: dict[str, object]) -> None:
    """News of a document that is no event, for the workspace's members who may read it."""
    services.signals.send(Signal(TOLD, doc_id, msgspec.json.encode(message)))
