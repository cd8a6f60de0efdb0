"""Finds a request's credential, and has it turned into a caller."""

from falcon.asgi import Request

from attestary.api.http.call import Call
from attestary.api.http.origins import is_from_this_machine
from attestary.commands.accounts.authentication import development_caller, session_holder, token_holder
from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import Forbidden, Unauthenticated
from attestary.domain.log.read_model import Reader

SAFE_METHODS = ("GET", "HEAD", "OPTIONS")
SESSION_COOKIE = "session"


def authenticate(call: Call, reader: Reader) -> Caller:
    request, services = call.request, call.services
    if header := request.get_header("authorization"):
        scheme, _, token = header.partition(" ")
        token = token.strip() if scheme.lower() == "bearer" else header
        return token_holder(reader, token, tokens=services.tokens, agent_use=services.agent_use)
    if services.settings.dev and (name := _development_name(request)):
        return development_caller(services.store, name, credits=services.settings.signup_credits)
    if cookies := request.get_cookie_values(SESSION_COOKIE):
        if request.method not in SAFE_METHODS and call.is_cross_site:
            raise Forbidden("cross_site_request", "Another site cannot write with your session cookie.")
        caller = session_holder(reader, cookies[0], tokens=services.tokens)
        # All tabs share the cookie, so a page can say whom it was showing.
        if request.get_header("attestary-account") not in (None, caller.account_id):
            raise Unauthenticated("other_account", "This browser is now signed in as someone else.")
        return caller
    raise Unauthenticated("missing_credentials", "Send a token or an API key as `Authorization: Bearer …`.")


def _development_name(request: Request) -> str | None:
    name = request.get_header("x-user-id") or request.get_header("x-dev-user")
    return name if name and is_from_this_machine(request) else None
