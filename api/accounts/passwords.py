from msgspec import Struct

from attestary.api.accounts.signing_in import PASSWORD_CHECKS
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import anyone, signed_in
from attestary.api.http.replies import Ok
from attestary.commands.accounts import passwords

route = Routes(DOCUMENTS, "Accounts")


class PasswordChange(Struct, rename="camel"):
    current_password: str
    new_password: str


class ResetRequest(Struct):
    email: str


class Reset(Struct, rename="camel"):
    token: str
    new_password: str


@route("POST /auth/password", allow=signed_in, limit=PASSWORD_CHECKS)
def change_password(call: Call, body: PasswordChange) -> Ok:
    """Changes your password, and ends every other session."""
    return call.run(
        lambda context: passwords.change_password(
            context,
            current=body.current_password,
            new=body.new_password,
            remote_address=call.request.remote_addr,
            passwords=call.services.passwords,
            limits=call.limits,
        ),
        reply=lambda _: Ok(),
    )


@route("POST /auth/password/forgot", allow=anyone, status=202, limit=PASSWORD_CHECKS)
def request_password_reset(call: Call, body: ResetRequest) -> Ok:
    """Mails a link that works once, for an hour. The reply is the same whether or not the account exists."""

    def reply(change: str) -> Ok:
        call.headers["attestary-change"] = change
        return Ok()

    return call.run(
        lambda context: passwords.request_reset(context, body.email, mailer=call.services.mailer, limits=call.limits),
        reply=reply,
    )


@route("POST /auth/password/reset", allow=anyone, limit=PASSWORD_CHECKS)
def reset_password(call: Call, body: Reset) -> Ok:
    """Sets a new password with the mailed token, and ends every session."""
    services = call.services
    return call.run(
        lambda context: passwords.reset_password(
            context, code=body.token, new=body.new_password, passwords=services.passwords, tokens=services.tokens
        ),
        reply=lambda _: Ok(),
    )
