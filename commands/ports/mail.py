from collections.abc import Mapping
from typing import Protocol

from attestary.domain.errors import Unavailable


class Mailer(Protocol):
    sender: str

    def send(self, to: str, subject: str, text: str, headers: Mapping[str, str] | None = None) -> None:
        """Raises `Unavailable` if the mail server does not take it."""


def require_mailer(mailer: Mailer | None) -> Mailer:
    if mailer is None:
        raise Unavailable("mail_unavailable", "This server cannot send mail: its operator has not set SMTP_URL.")
    return mailer
