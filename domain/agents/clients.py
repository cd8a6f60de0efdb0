"""A program that connects by OAuth. It has no secret, and proves by PKCE that it is the one that asked."""

import re
from urllib.parse import urlsplit

from msgspec import Struct

from attestary.domain.errors import Malformed

_LOOPBACK = re.compile(r"^http://(localhost|127\.0\.0\.1|\[::1\])(:\d{1,5})?(?=[/?]|$)")
_URI = re.compile(r"(?:http://\[::1\]|[a-z][a-z0-9+.-]*:)[\w./:?=&%~+,;!$*()-]{1,500}", re.ASCII)
_REFUSED_SCHEMES = {"http", "javascript", "vbscript", "data", "blob", "file", "about", "ftp", "ws", "wss"}


class Client(Struct, frozen=True):
    name: str
    redirect_uris: list[str]

    def may_return_to(self, uri: str) -> bool:
        """An app on the person's own machine takes whichever port is free (RFC 8252)."""
        return _without_port(uri) in map(_without_port, self.redirect_uris)


class Callback(Struct, frozen=True):
    """Where the person goes once they have decided, and what the client must then show."""

    redirect_uri: str
    state: str | None
    code_challenge: str

    @property
    def destination(self) -> str:
        parts = urlsplit(self.redirect_uri)
        return parts.netloc if parts.scheme in ("http", "https") else f"an app that opens {parts.scheme}: links"


def checked_redirect_uri(uri: str) -> str:
    is_safe = _LOOPBACK.match(uri) or uri.partition(":")[0] not in _REFUSED_SCHEMES
    if not (_URI.fullmatch(uri) and is_safe):
        message = "A redirect URI is https, http on this machine, or an app's own scheme, with no user and no fragment."
        raise Malformed("invalid_redirect_uri", message)
    return uri


def _without_port(uri: str) -> str:
    return _LOOPBACK.sub(r"http://\1", uri)
