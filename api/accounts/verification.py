from msgspec import Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import signed_in
from attestary.api.http.replies import Ok
from attestary.commands.accounts import verification
from attestary.commands.ports.limits import Limit
from attestary.commands.ports.work import Work

route = Routes(DOCUMENTS, "Accounts")


class VerificationToken(Struct):
    token: str


@route("POST /auth/email/send-link", allow=signed_in, status=202, limit=Limit("verification mails", 5, 3600))
def request_verification(call: Call, work: Work) -> Ok:
    """Mails a link that verifies your address. It works for a day."""
    verification.request_verification(work, mailer=call.services.mailer)
    return Ok()


@route("POST /auth/email/verify", allow=signed_in)
def verify_address(call: Call, work: Work, body: VerificationToken) -> Ok:
    """Verifies your address, with the token that ends the mailed link."""
    verification.verify_address(work, body.token, tokens=call.services.tokens)
    return Ok()
