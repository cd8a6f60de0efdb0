from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from falcon.asgi import Request

from attestary.api.http.idempotency import Idempotency
from attestary.api.http.replies import Reply, render
from attestary.api.services import Services
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import ANONYMOUS, Caller
from attestary.domain.log.read_model import Reader
from attestary.infra.store.work import StoreWork

T = TypeVar("T")


def _unheard(_done: int, _total: int) -> None:
    """Progress that the client did not ask for."""


class Call:
    """One request, as a responder sees it."""

    def __init__(self, services: Services, request: Request, request_id: str, status: int) -> None:
        self.services = services
        self.request = request
        self.request_id = request_id
        self.caller = ANONYMOUS
        self.status = status
        self.headers: dict[str, str] = {}  # Part of a successful reply, and replayed with it.
        self.transport_headers: dict[str, str] = {}  # Sent whatever the outcome, and never replayed.
        self.progress: Callable[[int, int], None] = _unheard
        self.idempotency: Idempotency | None = None
        self.committed_reply: Reply | None = None

    @property
    def identity(self) -> str:
        """Whose rate limits and idempotency keys apply."""
        return self.caller.actor if self.caller.id else self.request.remote_addr

    @property
    def site(self) -> str:
        """Where clients reach this server, for links in replies."""
        return (self.services.settings.public_url or self.request.prefix).rstrip("/")

    def read(self, query: Callable[[Reader], T]) -> T:
        return self.services.store.read(query)

    def commit(self, step: Callable[[Work], T], caller: Caller | None = None) -> T:
        """The last thing that a slow responder does. What the step returns is the reply."""
        return self.submit(step, caller).result()

    def submit(self, step: Callable[[Work], T], caller: Caller | None = None) -> Future[T]:
        def conclude(work: StoreWork) -> T:
            result = step(work)
            self.committed_reply = reply = render(result, self.status, self.headers)
            if change := work.last_change:
                reply.headers["attestary-change"] = change
            if self.idempotency:
                self.idempotency.keep(work, reply)
            return result

        return self.services.store.submit(caller or self.caller, conclude)
