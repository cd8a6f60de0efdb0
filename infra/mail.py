import smtplib
import ssl
from collections.abc import Mapping
from email.message import EmailMessage
from email.policy import default
from email.utils import formatdate, make_msgid
from urllib.parse import unquote, urlsplit

from attestary.domain.errors import Invalid, Unavailable

TIMEOUT_SECONDS = 20
_PORTS = {"smtp": 25, "smtps": 465}
# RFC 2047 gives a line with an encoded word 76 characters. Not every server takes 8-bit bodies.
_POLICY = default.clone(max_line_length=76, cte_type="7bit", refold_source="none")
_LONGEST_LINE = 998
_LOOPBACK = ("localhost", "127.0.0.1", "::1")


class SmtpMailer:
    def __init__(self, url: str, sender: str) -> None:
        self._url = urlsplit(url)
        self.sender = sender
        try:
            self._address = (self._url.hostname or "localhost", self._url.port or _PORTS[self._url.scheme])
        except (KeyError, ValueError) as error:
            raise Invalid("invalid_setting", "SMTP_URL must look like smtp://user:password@host:587.") from error

    def send(self, to: str, subject: str, text: str, headers: Mapping[str, str] | None = None) -> None:
        message = EmailMessage(_POLICY)
        message["From"], message["To"], message["Subject"] = self.sender, to, subject
        message["Date"] = formatdate()
        message["Message-ID"] = make_msgid(domain=self.sender.rpartition("@")[2].strip(">"))
        for name, value in (headers or {}).items():
            if _is_plain(f"{name}: {value}") and value.isprintable():
                message.set_raw(name, value)  # A folded List-Unsubscribe link is encoded, and stops working.
            else:
                message[name] = value
        message.set_content(text, cte="7bit" if _is_plain(text) else None)
        try:
            with self._connect() as server:
                self._secure_and_sign_in(server)
                server.send_message(message)
        except OSError as error:
            raise Unavailable("mail_unavailable", f"The mail server did not take the message: {error}") from error

    def _connect(self) -> smtplib.SMTP:
        if self._url.scheme == "smtps":
            return smtplib.SMTP_SSL(*self._address, timeout=TIMEOUT_SECONDS, context=ssl.create_default_context())
        return smtplib.SMTP(*self._address, timeout=TIMEOUT_SECONDS)

    def _secure_and_sign_in(self, server: smtplib.SMTP) -> None:
        server.ehlo()
        in_the_open = self._url.scheme == "smtp" and self._address[0] not in _LOOPBACK
        # With a password, STARTTLS is demanded: whoever could strip the offer could also read the password.
        if in_the_open and (self._url.username or server.has_extn("starttls")):
            server.starttls(context=ssl.create_default_context())
        if self._url.username:
            server.login(unquote(self._url.username), unquote(self._url.password or ""))


def _is_plain(text: str) -> bool:
    """Whether SMTP carries it as it is."""
    return text.isascii() and all(len(line) <= _LONGEST_LINE for line in text.split("\n"))
