from collections.abc import Callable, Mapping
from typing import NamedTuple, Protocol

from attestary.domain.agents.clients import Callback, Client

Parameters = Mapping[str, str]


class Authorisation(NamedTuple):
    client_id: str
    scopes: list[str]
    callback: Callback


class OAuth(Protocol):
    """The checks of the authorization code flow with PKCE. Each raises `Malformed`, with the protocol's own code."""

    def read_authorisation(self, query: Parameters, find_client: Callable[[str], Client | None]) -> Authorisation: ...

    def check_exchange(self, form: Parameters, find_callback: Callable[[str, str], Callback | None]) -> None:
        """`find_callback` is given the client's id and the code."""
