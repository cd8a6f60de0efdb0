"""The ways in which a request is refused. The API maps each kind to a status."""


class Refusal(Exception):
    """A refusal has a stable code for programs and a sentence that tells a person what is wrong."""

    def __init__(self, code: str, message: str, **details: object) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message
        self.details = details

    def __str__(self) -> str:
        return self.message


class Malformed(Refusal):
    """The input cannot be read, or makes no sense."""


class Invalid(Refusal):
    """The input is readable, but a value is not allowed."""


class Unauthenticated(Refusal):
    """The caller did not prove who they are."""


class OutOfCredits(Refusal):
    """The payer's balance does not cover the price."""


class Forbidden(Refusal):
    """The caller is known, and may not do this."""


class NotFound(Refusal):
    """The thing does not exist, or belongs to another tenant."""


class Conflict(Refusal):
    """The request contradicts the present state."""


class Gone(Refusal):
    """The thing existed, and has expired."""


class TooLarge(Refusal):
    """The input is past a stated limit."""


class HeadersTooLarge(Refusal):
    """The request's URL and headers are past their limit."""


class TooSlow(Refusal):
    """The request did not arrive in time."""


class Throttled(Refusal):
    """The caller must wait for `retry_after` seconds."""


class Unavailable(Refusal):
    """A service that the request needs is absent or down."""


class Unprocessable(Refusal):
    """The request is in order, but cannot be carried out as it stands."""


class NotAMember(Refusal):
    """The caller has no part in this workspace, or there is none. The two cannot be told apart."""
