"""Posts signed messages, to the addresses that were checked and no others. It follows no redirect and uses no proxy."""

import asyncio
import os
import ssl
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache

import httpx

from attestary.commands.ports.webhooks import Answer, Secret, Send
from attestary.domain.errors import Invalid
from attestary.infra.backoff import retry_after
from attestary.infra.store.keyring import seal, unseal
from attestary.infra.webhooks.addresses import Address, AddressGuard
from attestary.infra.webhooks.signatures import KEY_SIZE, secret_text, signed_headers

TIMEOUT_SECONDS = 15
LONGEST_REPLY = 64 * 1024

_CONNECTING = httpx.Timeout(None, connect=5)
_SEALED_AS = "webhook"


class HttpWebhookSender:
    def __init__(
        self, guard: AddressGuard, sealing_key: bytes, transport: httpx.AsyncBaseTransport | None = None
    ) -> None:
        self._guard = guard
        self._sealing_key = sealing_key
        self._transport = transport

    def checked_host(self, url: str) -> str:
        """A name with no address passes, since it may get one. Each connection is checked again."""
        host = _parsed(url).raw_host.decode()
        self._guard.addresses_of(host)
        return host

    def new_secret(self) -> Secret:
        key = os.urandom(KEY_SIZE)
        return Secret(plain=secret_text(key), sealed=seal(self._sealing_key, key, _SEALED_AS).hex())

    @contextmanager
    def sending_to(self, url: str, sealed_secret: str) -> Iterator[Send]:
        target, key = _parsed(url), unseal(self._sealing_key, bytes.fromhex(sealed_secret), _SEALED_AS)
        try:
            addresses, error = self._guard.addresses_of(target.raw_host.decode()), "unknown_host"
        except Invalid as refusal:
            addresses, error = [], refusal.code
        if not addresses:
            yield lambda _id, _body: Answer(error=error)
            return
        receiver = _Receiver(self._transport or httpx.AsyncHTTPTransport(verify=_tls()), target, addresses, key)
        # A blocking client times each read, so a trickling reply would outlast any deadline.
        with asyncio.Runner() as runner:
            try:
                yield lambda message_id, body: runner.run(receiver.send(message_id, body))
            finally:
                runner.run(receiver.transport.aclose())


class _Receiver:
    """It uses httpx's transport alone. Its client would add proxies and cookies, and log each URL."""

    def __init__(
        self, transport: httpx.AsyncBaseTransport, url: httpx.URL, addresses: list[Address], key: bytes
    ) -> None:
        self.transport = transport
        self._url = url
        self._addresses = addresses
        self._key = key

    async def send(self, message_id: str, body: bytes) -> Answer:
        try:
            async with asyncio.timeout(TIMEOUT_SECONDS):
                while len(self._addresses) > 1:
                    with suppress(httpx.ConnectError, httpx.ConnectTimeout):
                        return await self._post(message_id, body)
                    del self._addresses[0]
                return await self._post(message_id, body)
        except (TimeoutError, httpx.TimeoutException):
            return Answer(error="timeout")
        except (httpx.TransportError, OSError):
            return Answer(error="connection_failed")

    async def _post(self, message_id: str, body: bytes) -> Answer:
        headers = {"host": self._url.netloc.decode(), "content-type": "application/json", "user-agent": "Attestary"}
        request = httpx.Request(
            "POST",
            self._url.copy_with(host=str(self._addresses[0])),
            content=body,
            headers=headers | signed_headers(self._key, message_id, body),
            # The certificate must still be that of the name.
            extensions={"sni_hostname": self._url.raw_host.decode(), "timeout": _CONNECTING.as_dict()},
        )
        response = await self.transport.handle_async_request(request)
        try:
            await _discard_body(response)
        finally:
            await response.aclose()
        return Answer(status=response.status_code, retry_after=retry_after(response.headers))


async def _discard_body(response: httpx.Response) -> None:
    """A connection can be used again only once its reply has been read."""
    async for _ in response.aiter_raw():
        if response.num_bytes_downloaded > LONGEST_REPLY:
            return


def _parsed(url: str) -> httpx.URL:
    with suppress(httpx.InvalidURL, UnicodeError):
        parsed = httpx.URL(url)
        has_port = parsed.port is None or 0 < parsed.port < 2**16
        if parsed.scheme in ("http", "https") and parsed.host and has_port and not parsed.userinfo:
            return parsed
    raise Invalid("invalid_url", "A webhook needs an http or https URL, with no user name or password in it.")


@cache
def _tls() -> ssl.SSLContext:
    return httpx.create_ssl_context()
