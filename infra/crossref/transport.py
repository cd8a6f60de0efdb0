"""Sends one request to Crossref: politely, with retries, and not at all while it is known to be down."""

import math
import time
from importlib.metadata import version

import httpx
import msgspec

from attestary.commands.ports.scratch import Scratch
from attestary.domain.errors import Unavailable
from attestary.infra.backoff import backoff, retry_after
from attestary.infra.crossref.budget import Budget, BudgetExhausted
from attestary.infra.crossref.records import Record

_NO_ANSWER = (400, 404, 410)  # The fault lies with this one DOI or query.
_TOO_LONG = (414, 431)
_BLOCKED = (401, 403)


class Patience(msgspec.Struct, frozen=True, kw_only=True):
    """Times are in seconds."""

    attempts: int = 3
    backoff: float = 0.5  # Before the second attempt; it then doubles.
    timeout: float = 15.0  # For one attempt.
    deadline: float = 30.0  # For all attempts, and the waits between them.
    rest: float = 15.0  # How long nobody asks after a request has failed for good.


class UrlTooLong(Unavailable):
    """Only this request is refused. Crossref is not down."""


class _Reply(msgspec.Struct):
    message: Record


class _Failure(Exception):
    def __init__(self, cause: str, retry_after: float = 0.0, *, is_final: bool = False) -> None:
        super().__init__(cause)
        self.retry_after = retry_after
        self.is_final = is_final


class Transport:
    def __init__(self, base_url: str, email: str | None, scratch: Scratch, prefix: str, patience: Patience) -> None:
        self._scratch = scratch
        self._down_key = f"{prefix}:down"
        self._budget = Budget(scratch, prefix)
        self._patience = patience
        self._contact = {"mailto": email} if email else {}
        self._http = httpx.Client(
            base_url=base_url,
            headers={"User-Agent": f"Attestary/{version('attestary')}", "Accept": "application/json"},
            timeout=httpx.Timeout(patience.timeout, connect=patience.timeout / 3),
            follow_redirects=True,  # A DOI that became an alias redirects to the one that replaced it.
        )

    def get(self, path: str, query: dict[str, str]) -> Record | None:
        """The `message` of Crossref's reply, or None if it has nothing for this request."""
        deadline = time.monotonic() + self._patience.deadline
        attempt = 0
        while True:
            attempt += 1
            try:
                return self._attempt(path, query, deadline)
            except BudgetExhausted:
                raise _unavailable("too many requests are waiting for it", self._patience.rest) from None
            except _Failure as failure:
                wait = max(failure.retry_after, backoff(self._patience.backoff, attempt))
                if failure.is_final or attempt == self._patience.attempts or time.monotonic() + wait > deadline:
                    rest = max(failure.retry_after, self._patience.rest)
                    self._scratch.put(self._down_key, str(failure).encode(), rest)
                    raise _unavailable(str(failure), rest) from None
                self._budget.pause(wait)

    def _attempt(self, path: str, query: dict[str, str], deadline: float) -> Record | None:
        route = "search" if query else "record"
        self._refuse_while_down()
        with self._budget.turn(route, deadline, lease=self._patience.deadline + self._patience.timeout):
            self._refuse_while_down()  # Another request may have found out while this one waited.
            try:
                response = self._http.get(path, params=query | self._contact)
            except httpx.HTTPError as error:
                raise _Failure("it does not answer") from error
            self._budget.learn(route, response.headers)
        return _message(response)

    def _refuse_while_down(self) -> None:
        if cause := self._scratch.get(self._down_key):
            raise _unavailable(cause.decode(), self._patience.rest)


def _message(response: httpx.Response) -> Record | None:
    status = response.status_code
    if status in _NO_ANSWER:
        return None
    if status in _TOO_LONG:
        raise UrlTooLong("crossref-unavailable", "Crossref refuses this reference as too long.")
    if status != 200:
        raise _Failure(f"it answers with status {status}", retry_after(response.headers), is_final=status in _BLOCKED)
    try:
        return msgspec.json.decode(response.content, type=_Reply).message
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise _Failure("its reply cannot be read") from error


def _unavailable(cause: str, retry_after: float) -> Unavailable:
    message = f"Crossref is unavailable: {cause}. Try again later."
    return Unavailable("crossref-unavailable", message, retry_after=math.ceil(retry_after))
