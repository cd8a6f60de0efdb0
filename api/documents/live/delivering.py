"""Who among a process's workspace sockets may hear what. It reads, so it runs on a thread."""

from collections.abc import Iterable, Sequence
from functools import cache, partial

import msgspec

from attestary.api.documents.live.news import News
from attestary.api.documents.live.sockets import NO_ACCESS, SIGNED_OUT, Socket
from attestary.domain.documents.access import role_in
from attestary.domain.errors import Forbidden, Unauthenticated
from attestary.domain.log.read_model import Reader
from attestary.projections.documents.access import workspace_roles

Closing = tuple[Socket, int, str]


def addressed(reader: Reader, news: Iterable[News], sockets: Sequence[Socket]) -> list[tuple[list[Socket], str]]:
    roles_in = cache(partial(workspace_roles, reader))

    def may_hear(socket: Socket, item: News) -> bool:
        account_id = socket.caller.account_id
        if item.account_id:
            return account_id == item.account_id
        if socket.workspace_id != item.workspace_id or account_id not in (roles := roles_in(item.workspace_id) or {}):
            return False
        return item.document is None or role_in(item.document, account_id, roles) is not None

    return [
        ([socket for socket in sockets if may_hear(socket, item)], msgspec.json.encode(item.message).decode())
        for item in news
    ]


def no_longer_members(reader: Reader, sockets: Sequence[Socket]) -> list[Closing]:
    roles_in = cache(partial(workspace_roles, reader))
    return [
        (socket, NO_ACCESS, "You are no longer a member.")
        for socket in sockets
        if socket.caller.account_id not in (roles_in(socket.workspace_id) or {})
    ]


def signed_out(reader: Reader, sockets: Sequence[Socket]) -> list[Closing]:
    closing = []
    for socket in sockets:
        try:
            socket.check_credential(reader)
        except (Unauthenticated, Forbidden) as refusal:
            closing.append((socket, SIGNED_OUT, refusal.message))
    return closing
