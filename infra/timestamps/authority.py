"""Asks an RFC 3161 authority, over HTTP (section 3.4). It is sent only a hash."""

import secrets
import time

import httpx

from attestary.commands.ports.trails import Stamp
from attestary.domain.errors import Unavailable
from attestary.domain.trails.notes import Broken
from attestary.infra.timestamps.tokens import LARGEST_TOKEN, query_for, read_token

TIMEOUT_SECONDS = 20


class HttpTimeAuthority:
    def __init__(self, url: str) -> None:
        self._url = url
        self._http = httpx.Client(timeout=TIMEOUT_SECONDS, headers={"Content-Type": "application/timestamp-query"})

    def stamp(self, data: bytes) -> Stamp:
        nonce = secrets.randbits(63)
        reply = self._ask(query_for(data, nonce))
        try:
            token = read_token(reply, data, "The time authority's reply")
        except Broken as fault:
            raise Unavailable("bad_timestamp", fault.message) from None
        if token.nonce != nonce:
            raise Unavailable("bad_timestamp", "The time authority's reply answers another request.")
        return Stamp(token=reply, time=token.time_text, authority=token.authority)

    def _ask(self, query: bytes) -> bytes:
        """Its address may hold a password, so no message repeats it."""
        reply, deadline = b"", time.monotonic() + TIMEOUT_SECONDS
        try:
            with self._http.stream("POST", self._url, content=query) as response:
                if response.status_code != 200:
                    raise _unavailable(f"it answered {response.status_code}")
                for chunk in response.iter_bytes():
                    reply += chunk
                    if len(reply) > LARGEST_TOKEN or time.monotonic() > deadline:
                        raise _unavailable("its reply does not end")
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            raise _unavailable(type(error).__name__) from None
        return reply


def _unavailable(cause: str) -> Unavailable:
    return Unavailable("time_authority_unavailable", f"The time authority cannot be used: {cause}.", retry_after=30)
