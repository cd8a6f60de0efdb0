"""The Idempotency-Key header. A success is kept with its change; a refusal changed nothing, so it is not kept."""

import re
import time
from collections.abc import Iterator
from contextlib import contextmanager

import msgspec
from falcon.asgi import Request
from msgspec import Struct

from attestary.api.http.replies import Reply
from attestary.api.services import Services
from attestary.domain.errors import Conflict, Malformed, Unprocessable
from attestary.infra.store.work import StoreWork

PATIENCE_SECONDS = 20

_KEY = re.compile(r"[\x21-\x7e]{16,128}")


class Replayed(Exception):
    """Ends a request, and abandons its change, with the reply that its first sending got."""

    def __init__(self, reply: Reply) -> None:
        self.reply = reply


class _Record(Struct):
    fingerprint: str
    reply: Reply


def given_key(request: Request) -> str | None:
    key = request.get_header("idempotency-key")
    if key is not None and not _KEY.fullmatch(key):
        code, message = "invalid-idempotency-key", "An Idempotency-Key has 16 to 128 printable ASCII characters."
        raise Malformed(code, message, error=code)
    return key


class Idempotency:
    def __init__(self, services: Services, request: Request, identity: str, key: str, content: bytes) -> None:
        self._services = services
        self._key = services.keyring.pseudonym(identity, key)
        scope = request.get_header("x-workspace-id") or ""
        self._fingerprint = services.keyring.pseudonym(request.method, request.relative_uri, scope, content)

    def replay_if_kept(self) -> None:
        self._replay(self._services.replies.find(self._key))

    def keep(self, work: StoreWork, reply: Reply) -> None:
        record = msgspec.msgpack.encode(_Record(fingerprint=self._fingerprint, reply=reply))
        self._replay(self._services.replies.keep(work, self._key, record))

    @contextmanager
    def alone(self) -> Iterator[None]:
        """Make a duplicate wait for the first, so that slow side effects are not paid for twice."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while time.monotonic() < deadline:
            with self._services.leases.hold(f"request:{self._key}") as is_ours:
                self.replay_if_kept()
                if is_ours:
                    yield
                    return
            time.sleep(0.05)
        raise Conflict("idempotency-in-progress", "A request with this key is still running.", retry_after=5)

    def _replay(self, kept: bytes | None) -> None:
        if kept is None:
            return
        record = msgspec.msgpack.decode(kept, type=_Record)
        if record.fingerprint != self._fingerprint:
            code, message = "idempotency-mismatch", "This Idempotency-Key came with another request. Use a new key."
            raise Unprocessable(code, message, error=code)
        record.reply.headers["idempotency-replayed"] = "true"
        raise Replayed(record.reply)
