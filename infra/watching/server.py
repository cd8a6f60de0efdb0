"""An Attestary server, as a client that does not trust it sees it."""

from typing import TypeVar
from urllib.parse import quote

import httpx
import msgspec
from msgspec import Struct

from attestary.domain.errors import Unauthenticated, Unavailable
from attestary.domain.trails.notes import KeyLink

T = TypeVar("T")

TIMEOUT_SECONDS = 30
_DENIALS = ("not_found", "invalid_size")


class _Key(Struct):
    key: str
    endorsement: str | None


class _Keys(Struct):
    keys: list[_Key]


class _Trail(Struct):
    id: str


class _Trails(Struct):
    trails: list[_Trail]


class _Proof(Struct):
    hashes: list[bytes]


class _Refusal(Struct):
    error: str


class HttpWatchedServer:
    def __init__(self, url: str, token: str) -> None:
        self._http = httpx.Client(base_url=url, headers={"Authorization": f"Bearer {token}"}, timeout=TIMEOUT_SECONDS)

    def keys(self) -> list[KeyLink]:
        return [KeyLink(one.key, one.endorsement) for one in _decoded(self._get("/trails/keys"), _Keys).keys]

    def trails(self) -> list[str]:
        return [one.id for one in _decoded(self._get("/trails"), _Trails).trails]

    def checkpoint(self, trail: str) -> str | None:
        response = self._get(f"/trails/{quote(trail, safe='')}/checkpoint")
        if _is_denial(response):
            return None
        if response.status_code != 200 or not response.headers.get("content-type", "").startswith("text/plain"):
            raise _no_answer(response)
        return response.content.decode(errors="replace")

    def consistency_proof(self, trail: str, old_size: int, size: int) -> list[bytes] | None:
        response = self._get(f"/trails/{quote(trail, safe='')}/proof?from={old_size}&size={size}")
        return None if _is_denial(response) else _decoded(response, _Proof).hashes

    def _get(self, path: str) -> httpx.Response:
        try:
            response = self._http.get(path)
        except httpx.HTTPError as error:
            raise Unavailable("unreachable", f"The server cannot be reached: {str(error) or 'no reply'}.") from None
        if response.status_code in (401, 403):
            raise Unauthenticated("refused", f"The server refuses this credential ({response.status_code}).")
        return response


def _is_denial(response: httpx.Response) -> bool:
    """Only in the server's own words. A proxy's 404 says nothing about a trail."""
    return response.status_code in (400, 404) and _decoded(response, _Refusal, response.status_code).error in _DENIALS


def _decoded(response: httpx.Response, kind: type[T], status: int = 200) -> T:
    if response.status_code != status:
        raise _no_answer(response)
    try:
        return msgspec.json.decode(response.content, type=kind)
    except (msgspec.DecodeError, UnicodeDecodeError):
        raise _no_answer(response) from None


def _no_answer(response: httpx.Response) -> Unavailable:
    return Unavailable("no_answer", f"{response.url.path} gave no usable answer (status {response.status_code}).")
