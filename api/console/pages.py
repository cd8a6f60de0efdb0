"""The console's files. They are served as they are written, and use only the public API."""

from functools import cache
from importlib.resources import files

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import anyone
from attestary.api.http.replies import Content
from attestary.domain.errors import NotFound

_MEDIA_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}
_HEADERS = {
    "content-security-policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
    ),
    "referrer-policy": "same-origin",
    "cross-origin-opener-policy": "same-origin",
}

route = Routes(DOCUMENTS, "Service")


@cache
def _assets() -> dict[str, Content]:
    return {
        file.name: Content(file.read_bytes(), f"{_MEDIA_TYPES[extension]}; charset=utf-8")
        for file in files(__package__).iterdir()
        if (extension := file.name.rpartition(".")[2]) in _MEDIA_TYPES
    }


@route("GET /console/{file}", allow=anyone)
def get_console_file(call: Call, name: str) -> Content:
    """One of the console's scripts, styles and pages."""
    if name not in _assets():
        raise NotFound("not_found", "The console has no such file.")
    call.headers |= _HEADERS
    return _assets()[name]
