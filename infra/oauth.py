"""OAuth's checks, by oauthlib. It asks its questions of a validator, which here knows of one request."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import urlencode

from oauthlib.common import Request
from oauthlib.oauth2 import AuthorizationCodeGrant, OAuth2Error, RequestValidator

from attestary.commands.ports.oauth import Authorisation, Parameters
from attestary.domain.agents.clients import Callback, Client
from attestary.domain.errors import Malformed

_S256_CHALLENGE = re.compile(r"[\w-]{43}", re.ASCII)


def read_authorisation(query: Parameters, find_client: Callable[[str], Client | None]) -> Authorisation:
    with _refusals():
        grant = AuthorizationCodeGrant(_Authorising(find_client))
        scopes, asked = grant.validate_authorization_request(_request(query))
    if asked["code_challenge_method"] != "S256" or not _S256_CHALLENGE.fullmatch(asked["code_challenge"]):
        raise Malformed("invalid_request", "`code_challenge` must be made by the method S256.")
    callback = Callback(
        redirect_uri=asked["redirect_uri"], state=asked["state"], code_challenge=asked["code_challenge"]
    )
    return Authorisation(client_id=asked["client_id"], scopes=scopes, callback=callback)


def check_exchange(form: Parameters, find_callback: Callable[[str, str], Callback | None]) -> None:
    with _refusals():
        AuthorizationCodeGrant(_Exchanging(find_callback)).validate_token_request(_request(form))


def _request(parameters: Parameters) -> Request:
    return Request(f"/?{urlencode(parameters)}")


@contextmanager
def _refusals() -> Iterator[None]:
    try:
        yield
    except OAuth2Error as error:
        raise Malformed(error.error, error.description or "The request is not one that was approved.") from None


class _Authorising(RequestValidator):  # type: ignore[misc]
    def __init__(self, find_client: Callable[[str], Client | None]) -> None:
        self._find_client = find_client

    def validate_client_id(self, client_id: str, request: Request) -> bool:
        request.client = self._find_client(client_id)
        return request.client is not None

    def validate_redirect_uri(self, _client_id: str, uri: str, request: Request) -> bool:
        return bool(request.client.may_return_to(uri))

    def get_default_redirect_uri(self, _client_id: str, request: Request) -> str | None:
        uris: list[str] = request.client.redirect_uris
        return uris[0] if len(uris) == 1 else None

    def validate_response_type(self, _client_id: str, response_type: str, *_: object) -> bool:
        return response_type == "code"

    def get_default_scopes(self, *_: object) -> list[str]:
        return []

    def validate_scopes(self, *_: object) -> bool:
        """Hosts add scopes of their own, which mean nothing here."""
        return True

    def is_pkce_required(self, *_: object) -> bool:
        return True


class _Exchanging(RequestValidator):  # type: ignore[misc]
    def __init__(self, find_callback: Callable[[str, str], Callback | None]) -> None:
        self._find_callback = find_callback
        self._callback: Any = None

    def client_authentication_required(self, _request: Request) -> bool:
        return False

    def authenticate_client_id(self, client_id: str | None, request: Request) -> bool:
        """The code names its client, so the id is checked with that."""
        request.client = request  # The library wants anything that has the `client_id`.
        return bool(client_id)

    def validate_grant_type(self, _client_id: str, grant_type: str, *_: object) -> bool:
        return grant_type == "authorization_code"

    def validate_code(self, client_id: str, code: str, *_: object) -> bool:
        self._callback = self._find_callback(client_id, code)
        return self._callback is not None

    def get_code_challenge(self, *_: object) -> str:
        return str(self._callback.code_challenge)

    def get_code_challenge_method(self, *_: object) -> str:
        return "S256"

    def get_default_redirect_uri(self, *_: object) -> str:
        return str(self._callback.redirect_uri)

    def confirm_redirect_uri(self, _client_id: str, _code: str, uri: str, *_: object) -> bool:
        return bool(uri == self._callback.redirect_uri)
