from msgspec import Struct

from attestary.api.accounts.signing_in import PASSWORD_CHECKS, Credentials, prove_password
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import anyone, signed_in
from attestary.api.http.rate_limits import Limit, spend
from attestary.api.http.replies import Ok
from attestary.commands.accounts import passwords
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import person
from attestary.domain.accounts.credentials import checked_email
from attestary.infra.mail import require_mailer
from attestary.infra.passwords import hash_password
from attestary.projections.accounts.accounts import account_by_email, account_by_id, known

RESET_MAILS = Limit("reset mails", 5, 3600)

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
    """Ends every other session."""
    email = known(call.read(lambda reader: account_by_id(reader, call.caller.account_id))).email
    proved_hash = prove_password(call, Credentials(email, body.current_password)).password_hash
    new_hash = hash_password(body.new_password)

    def step(work: Work) -> Ok:
        passwords.change_password(work, proved_hash, new_hash)
        return Ok()

    return call.commit(step)


@route("POST /auth/password/forgot", allow=anyone, status=202, limit=PASSWORD_CHECKS)
def request_password_reset(call: Call, body: ResetRequest) -> Ok:
    """Mails a code that works once, for an hour. The reply is the same whether or not the account exists."""
    require_mailer(call.services.mailer)
    email = checked_email(body.email)
    spend(call, RESET_MAILS, email)

    def step(work: Work) -> Ok:
        if account := account_by_email(work, email):
            passwords.request_reset(work, account.id)
        call.headers["attestary-change"] = work.change  # Its absence would tell that there is no account.
        return Ok()

    return call.commit(step)


@route("POST /auth/password/reset", allow=anyone, limit=PASSWORD_CHECKS)
def reset_password(call: Call, body: Reset) -> Ok:
    """Ends every session."""
    claims = call.services.tokens.read("reset", body.token.strip())
    new_hash = hash_password(body.new_password)

    def step(work: Work) -> Ok:
        passwords.reset_password(work, claims["sub"], claims["rid"], new_hash)
        return Ok()

    return call.commit(step, person(claims["sub"]))
