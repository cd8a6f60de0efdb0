"""Who may call an operation at all. Rights to one workspace or object are checked where it is loaded."""

from collections.abc import Callable
from contextlib import suppress

from attestary.api.http.authentication import SAFE_METHODS, authenticate
from attestary.api.http.call import Call
from attestary.domain.errors import Forbidden, Unauthenticated
from attestary.domain.log.read_model import Reader
from attestary.projections.accounts.accounts import is_operator

Policy = Callable[[Call, Reader], None]


def anyone(call: Call, reader: Reader) -> None:
    """No credential is needed, and one that is sent is ignored."""


def visitor(call: Call, reader: Reader) -> None:
    """No credential is needed. A valid one names the caller."""
    with suppress(Unauthenticated):
        call.caller = authenticate(call, reader)


def any_bearer(call: Call, reader: Reader) -> None:
    """A session token, an agent's token, a personal API key or an organisation's key."""
    call.caller = authenticate(call, reader)
    if call.request.method not in SAFE_METHODS:
        call.caller.require_write_scope()


def account_holder(call: Call, reader: Reader) -> None:
    """A session token, an agent's token or a personal API key."""
    any_bearer(call, reader)
    _require_account(call)


def account_reader(call: Call, reader: Reader) -> None:
    """A session token, a personal API key or an agent's token, even one that may only read."""
    call.caller = authenticate(call, reader)
    _require_account(call)


def signed_in(call: Call, reader: Reader) -> None:
    """A session token. A key or an agent cannot manage credentials or members."""
    any_bearer(call, reader)
    if call.caller.kind != "user":
        raise Unauthenticated(
            "session_required", "This needs the token of a signed-in person, not of a key or an agent."
        )


def operator(call: Call, reader: Reader) -> None:
    """An operator's session token."""
    signed_in(call, reader)
    if not is_operator(reader, call.caller.account_id):
        raise Forbidden("operator_required", "Only an operator of this server may do this.")


def socket_opener(call: Call, reader: Reader) -> None:
    """As `account_reader`. A socket opens by GET, so the cookie's check for writes is made here."""
    request = call.request
    if request.get_header("cookie") and not request.get_header("authorization") and call.is_cross_site:
        raise Forbidden("cross_site_request", "Another site cannot open a socket with your session cookie.")
    account_reader(call, reader)


def _require_account(call: Call) -> None:
    if not call.caller.account_id:
        raise Forbidden("organisation_key", "An organisation's key serves only the linking routes.")
