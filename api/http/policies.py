"""Who may call an operation at all. Rights to one workspace or object are checked where it is loaded."""

from collections.abc import Callable

from attestary.api.http.authentication import authenticate
from attestary.api.http.call import Call
from attestary.domain.errors import Forbidden, Unauthenticated
from attestary.domain.log.read_model import Reader
from attestary.projections.accounts.accounts import is_operator

Policy = Callable[[Call, Reader], None]


def anyone(call: Call, reader: Reader) -> None:
    """No credential is needed, and one that is sent is ignored."""


def any_bearer(call: Call, reader: Reader) -> None:
    """A session token, a personal API key or an organisation's key."""
    call.caller = authenticate(call, reader)


def account_holder(call: Call, reader: Reader) -> None:
    """A session token or a personal API key."""
    any_bearer(call, reader)
    if not call.caller.account_id:
        raise Forbidden("organisation_key", "An organisation's key serves only the linking routes.")


def signed_in(call: Call, reader: Reader) -> None:
    """A session token. A key cannot manage credentials or members."""
    any_bearer(call, reader)
    if call.caller.kind != "user":
        raise Unauthenticated("session_required", "This needs the token of a signed-in person, not a key.")


def operator(call: Call, reader: Reader) -> None:
    """An operator's session token."""
    signed_in(call, reader)
    if not is_operator(reader, call.caller.account_id):
        raise Forbidden("operator_required", "Only an operator of this server may do this.")
