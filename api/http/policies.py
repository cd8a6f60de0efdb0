"""Who may call an operation at all. Rights to one workspace or object are checked where it is loaded."""

from collections.abc import Callable
from contextlib import suppress

from attestary.api.http.authentication import SAFE_METHODS, authenticate
from attestary.api.http.call import Call
from attestary.api.http.origins import is_from_this_machine, is_listed, is_public_origin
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


def mcp_visitor(call: Call, reader: Reader) -> None:
    """No credential is needed. A page of another site is refused, unless ATTESTARY_CORS_ORIGINS lists it."""
    origin, settings = call.request.get_header("origin"), call.services.settings
    # Its matching Host proves nothing: a page elsewhere can point its own name at this server.
    if origin and not (
        is_public_origin(origin, settings.public_url)
        or is_listed(origin, settings.cors_origins)
        or is_from_this_machine(call.request)
    ):
        raise Forbidden("foreign_origin", "A page of this origin may not use MCP here.")


def mcp_caller(call: Call, reader: Reader) -> None:
    """Any credential, or one got by OAuth. Each tool then checks what it may do."""
    mcp_visitor(call, reader)
    try:
        call.caller = authenticate(call, reader)
    except Unauthenticated:
        metadata = f"{call.site}/.well-known/oauth-protected-resource/mcp"
        call.transport_headers["www-authenticate"] = f'Bearer resource_metadata="{metadata}"'
        raise


def _require_account(call: Call) -> None:
    if not call.caller.account_id:
        raise Forbidden("organisation_key", "An organisation's key serves only the linking routes.")
