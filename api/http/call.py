from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, Generic, TypeVar

from falcon.asgi import Request

from attestary.api.http.contracts import Contract
from attestary.api.http.idempotency import Idempotency
from attestary.api.http.origins import is_cross_site
from attestary.api.http.rate_limits import RequestLimits
from attestary.api.http.replies import Reply, render
from attestary.api.profiles import Profile, profile_of
from attestary.api.services import Services
from attestary.commands.context import Context
from attestary.commands.ports.store import Step
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import ANONYMOUS, Caller
from attestary.infra.store.work import StoreWork
from attestary.projections.workspaces.members import DEFAULT_WORKSPACE, no_default_workspace

R = TypeVar("R")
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
        self.default_workspace_id: str | None = None  # Looked up with the caller, if the request names it.
        self.status = status
        self.refuses_as: Contract | None = None  # In place of its own operation's contract.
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

    @property
    def workspace_id(self) -> str:
        """What X-Workspace-Id names. It is empty without that header."""
        if not self.names_default_workspace:
            return self.header("x-workspace-id").strip()
        if workspace_id := self.default_workspace_id or self.caller.workspace_id:
            return workspace_id
        raise no_default_workspace()

    @property
    def names_default_workspace(self) -> bool:
        return self.header("x-workspace-id").strip() == DEFAULT_WORKSPACE

    @property
    def profile(self) -> Profile:
        return profile_of(self.services.settings)

    @property
    def is_cross_site(self) -> bool:
        return is_cross_site(self.request, self.services.settings.public_url)

    def header(self, name: str) -> str:
        """For one that is an input of the operation. A tool's call has it among its arguments."""
        return self.request.get_header(name, default="")

    @property
    def limits(self) -> RequestLimits:
        return RequestLimits(self.services, self.identity, self.transport_headers)

    def run(self, use_case: Callable[[Context], R], reply: Callable[[R], T]) -> T:
        """Runs a slow use case. If it commits, `reply` runs in that transaction, so it is kept with the change."""
        context = _RequestContext(self, reply)
        outcome = use_case(context)
        return context.replies[-1] if context.replies else reply(outcome)

    def kept(self, reply: T) -> T:
        """For a reply that changed nothing, but is to be given again for the same Idempotency-Key."""
        return self.commit(lambda _: reply) if self.idempotency else reply

    def commit(self, step: Step[T], caller: Caller | None = None) -> T:
        return self.submit(step, caller).result()

    def submit(self, step: Step[T], caller: Caller | None = None) -> Future[T]:
        """The request's one change. What the step returns is the reply."""

        def conclude(work: StoreWork) -> T:
            result = step(work)
            self.committed_reply = reply = render(result, self.status, self.headers)
            if change := work.last_change:
                reply.headers["attestary-change"] = change
            if self.idempotency:
                self.idempotency.keep(work, reply)
            return result

        return self.services.store.submit(caller or self.caller, conclude)


class _RequestContext(Context, Generic[T]):
    def __init__(self, call: Call, reply: Callable[[Any], T]) -> None:
        super().__init__(call.services.store, call.caller)
        self.replies: list[T] = []
        self._call = call
        self._reply = reply

    def commit(self, step: Step[R], caller: Caller | None = None) -> R:
        outcomes = []  # The step may be run more than once. The last run is the one that commits.

        def with_reply(work: Work) -> T:
            outcomes.append(step(work))
            return self._reply(outcomes[-1])

        self.replies.append(self._call.commit(with_reply, caller))
        return outcomes[-1]
