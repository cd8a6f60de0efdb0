import time

from attestary.commands.ports.credentials import Tokens
from attestary.commands.ports.mail import Mailer, require_mailer
from attestary.commands.ports.work import Work
from attestary.domain.accounts.account import Account, VerificationRequested
from attestary.domain.errors import Forbidden, Invalid, Unauthenticated
from attestary.domain.log.read_model import Reader
from attestary.domain.times import unix_seconds
from attestary.projections.accounts.accounts import account_by_id

_VERIFICATION_TEXT = """\
To confirm that this address belongs to your Attestary account, open this link and sign in. It works for a day:

{link}

If you have no such account, someone else registered your address. Reset its password to shut them out.
"""


def request_verification(work: Work, *, mailer: Mailer | None) -> None:
    require_mailer(mailer)
    work.load(Account, work.caller.account_id).request_verification(work.now)


def mail_verification_link(
    reader: Reader, event: VerificationRequested, *, page: str, tokens: Tokens, mailer: Mailer | None
) -> None:
    account, expires_at = account_by_id(reader, event.header.trail), unix_seconds(event.expires_at)
    if account and expires_at > time.time():
        link = f"{page}/{tokens.sign('verification', account.id, expires_at)}"
        require_mailer(mailer).send(account.email, "Verify your address", _VERIFICATION_TEXT.format(link=link))


def verify_address(work: Work, token: str, *, tokens: Tokens) -> None:
    """It takes the account's session too, or a click by the address's real owner would vouch for an impostor."""
    try:
        claims = tokens.read("verification", token.strip())
    except Unauthenticated as refusal:
        raise Invalid(refusal.code, refusal.message) from None  # The session is in order.
    if claims["sub"] != work.caller.account_id:
        raise Forbidden("link_for_another", "This link was sent for another account.")
    work.load(Account, work.caller.account_id).follow_verification_link()
