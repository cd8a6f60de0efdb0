"""The library's mail. Each message has a follower of its own, so a retry repeats no other."""

from email.utils import parseaddr

from attestary.api.services import Services
from attestary.commands.ports.followers import Follower
from attestary.domain.library.contact import MessageReceived
from attestary.domain.library.newsletter import Issue, IssueQueued, Subscribed
from attestary.domain.log.event import Event
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.infra.mail import require_mailer
from attestary.projections.accounts.accounts import accounts
from attestary.projections.library.correspondence import newsletters, subscribers

UNSUBSCRIBE = "/api/newsletter/unsubscribe"

# Anyone can name any address, so what goes to it holds none of their words.
_RECEIPT = "Your message has reached us, and we will answer at this address. If you sent none, ignore this.\n"
_WELCOME = "This address is now subscribed to our newsletter."


def unsubscribe_token(services: Services, subscriber_id: str) -> str:
    return f"{subscriber_id}.{services.keyring.pseudonym('unsubscribe', subscriber_id)}"


def contact_notice(services: Services) -> Follower:
    def send(event: MessageReceived) -> None:
        if mailer := services.mailer:
            to = services.settings.contact_email or _operators(services) or parseaddr(mailer.sender)[1]
            subject = _printable(f"[Contact][{event.category.upper()}] {event.message[:80]}")
            text = f"From: {event.name} <{event.email}>\n\n{event.message}\n"
            # A header with another script would need SMTPUTF8, and the notice must not fail for lack of it.
            mailer.send(to, subject, text, {"Reply-To": event.email} if event.email.isascii() else None)

    return Follower("contact_notice", MessageReceived, send)


def contact_receipt(services: Services) -> Follower:
    def send(event: MessageReceived) -> None:
        if services.mailer:
            services.mailer.send(event.email, "We have your message", _RECEIPT, {"Auto-Submitted": "auto-replied"})

    return Follower("contact_receipt", MessageReceived, send)


def welcome_mail(services: Services) -> Follower:
    def send(event: Subscribed) -> None:
        if services.mailer:
            _send_to_subscriber(services, event, "You are subscribed", _WELCOME)

    return Follower("welcome_mail", Subscribed, send)


def newsletter_mail(services: Services) -> Follower:
    def send(event: IssueQueued) -> None:
        if issue := services.store.read(
            lambda reader: reader.get(newsletters, Issue.stream(SYSTEM_TRAIL, event.issue_id))
        ):
            _send_to_subscriber(services, event, issue.subject, issue.text)

    return Follower("newsletter_mail", IssueQueued, send)


def _send_to_subscriber(services: Services, event: Event, subject: str, text: str) -> None:
    row = services.store.read(lambda reader: reader.get(subscribers, event.header.stream))
    if row and row.status == "active":
        site = (services.settings.public_url or row.site).rstrip("/")
        link = f"{site}{UNSUBSCRIBE}?token={unsubscribe_token(services, row.id)}"
        headers = {"List-Unsubscribe": f"<{link}>", "List-Unsubscribe-Post": "List-Unsubscribe=One-Click"}
        require_mailer(services.mailer).send(row.email, subject, f"{text}\n\nTo unsubscribe:\n{link}\n", headers)


def _operators(services: Services) -> str:
    rows = services.store.read(lambda reader: reader.find(accounts, {}))
    return ", ".join(row.email for row in rows if row.is_operator and row.status == "active")


def _printable(text: str) -> str:
    """The mail library would decode what looks like an encoded word, line breaks and all."""
    return " ".join("".join(sign if sign.isprintable() else " " for sign in text).replace("=?", "= ?").split())
