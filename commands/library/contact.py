"""Messages to the operator. Each mail has a follower of its own, so a retry repeats no other."""

from email.utils import parseaddr

from attestary.commands.context import Context
from attestary.commands.ports.limits import Limit, RateLimits
from attestary.commands.ports.mail import Mailer
from attestary.domain.ids import new_id
from attestary.domain.library.contact import ContactMessage, MessageReceived, checked_message
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.domain.log.read_model import Reader
from attestary.projections.accounts.accounts import all_accounts

MESSAGES = Limit("contact", 5, 900)

# Anyone can name any address, so what goes to it holds none of their words.
_RECEIPT = "Your message has reached us, and we will answer at this address. If you sent none, ignore this.\n"


def send_message(context: Context, *, name: str, email: str, message: str, category: str, limits: RateLimits) -> None:
    fields = checked_message(name, email, message, category)
    limits.spend(MESSAGES)
    context.commit(lambda work: work.load(ContactMessage, SYSTEM_TRAIL, new_id()).receive(*fields))


def mail_notice(reader: Reader, event: MessageReceived, *, contact_email: str | None, mailer: Mailer | None) -> None:
    if mailer is None:
        return
    to = contact_email or _operators(reader) or parseaddr(mailer.sender)[1]
    subject = _printable(f"[Contact][{event.category.upper()}] {event.message[:80]}")
    text = f"From: {event.name} <{event.email}>\n\n{event.message}\n"
    # A header with another script would need SMTPUTF8, and the notice must not fail for lack of it.
    mailer.send(to, subject, text, {"Reply-To": event.email} if event.email.isascii() else None)


def mail_receipt(event: MessageReceived, *, mailer: Mailer | None) -> None:
    if mailer:
        mailer.send(event.email, "We have your message", _RECEIPT, {"Auto-Submitted": "auto-replied"})


def _operators(reader: Reader) -> str:
    return ", ".join(row.email for row in all_accounts(reader) if row.is_operator and row.status == "active")


def _printable(text: str) -> str:
    """The mail library would decode what looks like an encoded word, line breaks and all."""
    return " ".join("".join(sign if sign.isprintable() else " " for sign in text).replace("=?", "= ?").split())
