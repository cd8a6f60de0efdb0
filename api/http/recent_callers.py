import time

from falcon.asgi import Request

from attestary.domain.accounts.caller import Caller

SECONDS = 1


class RecentCallers:
    """The sessions that an operation admitted in the last second, by their Authorization header.

    Only for an operation that is one transaction. That checks the session again, so it need not be read twice.
    And only on a distant database, where a read is a round trip. On SQLite it saves nothing.
    """

    def __init__(self) -> None:
        self._callers: dict[str | None, Caller] = {}
        self._until = 0.0

    def find(self, request: Request) -> Caller | None:
        if (now := time.monotonic()) > self._until:
            self._callers, self._until = {}, now + SECONDS
        return self._callers.get(request.get_header("authorization"))

    def add(self, request: Request, caller: Caller) -> None:
        if caller.session_id and (header := request.get_header("authorization")):
            self._callers[header] = caller
