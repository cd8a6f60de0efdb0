"""How each of the four contracts, and OAuth, words a refusal."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from http import HTTPStatus

import msgspec
from msgspec import UNSET, Struct, UnsetType

from attestary.domain import errors
from attestary.domain.errors import Refusal


class WrongMethod(Refusal):
    """The path exists, but not with this method."""


class Fault(Refusal):
    """Our own bug."""


STATUSES: Mapping[type[Refusal], int] = {
    errors.Malformed: 400,
    errors.Invalid: 400,
    errors.Unauthenticated: 401,
    errors.OutOfCredits: 402,
    errors.Forbidden: 403,
    errors.NotFound: 404,
    errors.NotAMember: 404,
    WrongMethod: 405,
    errors.TooSlow: 408,
    errors.Conflict: 409,
    errors.Gone: 410,
    errors.TooLarge: 413,
    errors.Unprocessable: 422,
    errors.Throttled: 429,
    errors.HeadersTooLarge: 431,
    Fault: 500,
    errors.Unavailable: 503,
}


class Error(Struct, rename="camel", kw_only=True):
    """A refusal may have more fields, which tell of its cause."""

    error: str
    request_id: str | UnsetType = UNSET


class LinkingError(Error):
    """`reason` is for programs, and `hint` for people."""

    reason: str
    hint: str


class CaseError(Error):
    """`code` is for programs, and `error` for people."""

    code: str


class DocumentError(Error):
    """`error` is for programs, and `message` for people."""

    message: str


class LibraryError(DocumentError):
    """`error` is for programs, and `message` for people."""

    ok: bool


class OAuthError(Error):
    error_description: str = msgspec.field(name="error_description")


@dataclass(frozen=True)
class Contract:
    word: Callable[[Refusal], dict[str, object]]
    statuses: Mapping[type[Refusal], int] = field(default_factory=dict)
    shapes: tuple[type[Struct], ...] = (Error,)  # Of what `word` gives, for the OpenAPI document.

    def status(self, refusal: Refusal) -> int:
        kind = next(kind for kind in type(refusal).__mro__ if kind in STATUSES)
        return self.statuses.get(kind) or STATUSES[kind]

    def body(self, refusal: Refusal, request_id: str) -> dict[str, object]:
        """A refusal's `error` detail is the exact text that a contract fixes for that field."""
        return self.word(refusal) | refusal.details | {"requestId": request_id}


_HYPERLINKER_ERRORS: Mapping[object, str] = {
    "missing_credentials": "Missing authorization header",
    "role_too_low": "Manager or owner role required",
    errors.Unauthenticated: "Unauthorized",
    errors.OutOfCredits: "No credits remaining",
    errors.Throttled: "Rate limit exceeded",
    errors.Unavailable: "Service temporarily unavailable",
    Fault: "Processing failed",
}


def _hyperlinker(refusal: Refusal) -> dict[str, object]:
    error = _HYPERLINKER_ERRORS.get(refusal.code) or _HYPERLINKER_ERRORS.get(type(refusal), refusal.message)
    return {"error": error, "reason": refusal.code, "hint": refusal.message, **_retry_after(refusal)}


def _cases(refusal: Refusal) -> dict[str, object]:
    return {"error": refusal.message, "code": refusal.code}


def _documents(refusal: Refusal) -> dict[str, object]:
    body: dict[str, object] = {"error": refusal.code, "message": refusal.message, **_retry_after(refusal)}
    if isinstance(refusal, errors.Throttled):
        body |= {"statusCode": 429, "error": HTTPStatus.TOO_MANY_REQUESTS.phrase}
    return body


def _library(refusal: Refusal) -> dict[str, object]:
    return {"ok": False, "error": refusal.code, "message": refusal.message}


def _oauth(refusal: Refusal) -> dict[str, object]:
    is_unreadable = refusal.code in ("invalid_query", "invalid_json", "invalid_text")
    return {"error": "invalid_request" if is_unreadable else refusal.code, "error_description": refusal.message}


def _retry_after(refusal: Refusal) -> dict[str, object]:
    return {"retryAfter": refusal.details["retry_after"]} if "retry_after" in refusal.details else {}


HYPERLINKER = Contract(_hyperlinker, {errors.NotAMember: 403}, (LinkingError,))
CASES = Contract(_cases, {errors.Invalid: 422, errors.NotAMember: 403}, (CaseError,))
DOCUMENTS = Contract(_documents, shapes=(DocumentError,))
LIBRARY = Contract(_library, shapes=(LibraryError,))
OAUTH = Contract(_oauth, shapes=(OAuthError,))
