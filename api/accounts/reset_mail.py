import time

from attestary.api.services import Services
from attestary.commands.ports.followers import Follower
from attestary.domain.accounts.account import ResetRequested
from attestary.domain.times import unix_seconds
from attestary.infra.mail import require_mailer
from attestary.projections.accounts.accounts import account_by_id

_TEXT = """\
Someone asked to reset the password of your Attestary account. If it was not you, ignore this message.

This code works once, for an hour:

{token}

Send it as `token`, with `newPassword`, to POST /auth/password/reset.
"""


def reset_mail(services: Services) -> Follower:
    def send(event: ResetRequested) -> None:
        """The code is signed only now, so the log never holds it."""
        account = services.store.read(lambda reader: account_by_id(reader, event.header.trail))
        expires_at = unix_seconds(event.expires_at)
        if account and expires_at > time.time():
            token = services.tokens.sign("reset", account.id, expires_at, rid=event.reset_id)
            require_mailer(services.mailer).send(account.email, "Reset your password", _TEXT.format(token=token))

    return Follower("reset_mail", ResetRequested, send)
