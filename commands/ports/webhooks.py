from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import NamedTuple, Protocol


class Secret(NamedTuple):
    plain: str  # For the receiver.
    sealed: str  # For the store.


class Answer(NamedTuple):
    status: int | None = None
    error: str | None = None  # A code that says why there is no status. It never quotes the receiver.
    retry_after: float = 0


Send = Callable[[str, bytes], Answer]  # Takes the message's id and its body.


class WebhookSender(Protocol):
    def checked_host(self, url: str) -> str:
        """Raises `Invalid` for a URL that nothing would be sent to."""

    def new_secret(self) -> Secret: ...

    def sending_to(self, url: str, sealed_secret: str) -> AbstractContextManager[Send]:
        """The messages of one block share a connection."""


class Lanes(Protocol):
    def start(self, name: str, job: Callable[[], object]) -> None:
        """Runs the job beside all others, unless one of this name still runs or there is no room."""
