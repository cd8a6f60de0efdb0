from hmac import compare_digest

from attestary.commands.context import Context
from attestary.commands.ports.credentials import Pseudonyms
from attestary.commands.ports.limits import Limit, RateLimits
from attestary.commands.ports.mail import Mailer, require_mailer
from attestary.commands.ports.work import Work
from attestary.domain.accounts.credentials import checked_email
from attestary.domain.errors import Invalid
from attestary.domain.ids import new_id
from attestary.domain.library.newsletter import Issue, IssueQueued, Subscribed, Subscriber
from attestary.domain.log.event import Event
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.domain.log.read_model import Reader
from attestary.projections.library.correspondence import (
    IssueRow,
    active_subscribers,
    issue_by_id,
    subscriber_by_id,
    subscriber_id_of,
)

UNSUBSCRIBE = "/api/newsletter/unsubscribe"
SIGN_UPS = Limit("newsletter", 10, 900)


class NewsletterMail:
    """What is mailed to a subscriber. Each message carries their link to unsubscribe."""

    def __init__(self, *, mailer: Mailer | None, pseudonyms: Pseudonyms, public_url: str | None) -> None:
        self._mailer = mailer
        self._pseudonyms = pseudonyms
        self._public_url = public_url

    def welcome(self, reader: Reader, event: Subscribed) -> None:
        if self._mailer:
            self._send(reader, event, "You are subscribed", "This address is now subscribed to our newsletter.")

    def deliver(self, reader: Reader, event: IssueQueued) -> None:
        if issue := issue_by_id(reader, event.issue_id):
            self._send(reader, event, issue.subject, issue.text)

    def _send(self, reader: Reader, event: Event, subject: str, text: str) -> None:
        row = subscriber_by_id(reader, event.header.key)
        if row and row.status == "active":
            site = (self._public_url or row.site).rstrip("/")
            link = f"{site}{UNSUBSCRIBE}?token={_token(self._pseudonyms, row.id)}"
            headers = {"List-Unsubscribe": f"<{link}>", "List-Unsubscribe-Post": "List-Unsubscribe=One-Click"}
            require_mailer(self._mailer).send(row.email, subject, f"{text}\n\nTo unsubscribe:\n{link}\n", headers)


def subscribe(context: Context, email: str, *, site: str, limits: RateLimits) -> None:
    email = checked_email(email)
    limits.spend(SIGN_UPS)

    def step(work: Work) -> None:
        work.lock(SYSTEM_TRAIL)
        work.load(Subscriber, SYSTEM_TRAIL, subscriber_id_of(work, email) or new_id()).subscribe(email, site)

    context.commit(step)


def unsubscribe(work: Work, token: str, *, pseudonyms: Pseudonyms) -> None:
    work.load(Subscriber, SYSTEM_TRAIL, subscriber_in(token, pseudonyms=pseudonyms)).unsubscribe()


def send_issue(work: Work, *, subject: str, text: str, mailer: Mailer | None) -> IssueRow:
    """The mails are queued here, and sent by a follower."""
    require_mailer(mailer)
    issue = work.load(Issue, SYSTEM_TRAIL, issue_id := new_id())
    readers = active_subscribers(work)
    issue.write(subject, text, len(readers))
    for row in readers:
        work.load(Subscriber, SYSTEM_TRAIL, row.id).queue(issue_id)
    written = issue_by_id(work, issue_id)
    assert written
    return written


def subscriber_in(token: str, *, pseudonyms: Pseudonyms) -> str:
    """The id of the subscriber whose link has this token."""
    subscriber_id = token.partition(".")[0]
    if not compare_digest(token.encode(), _token(pseudonyms, subscriber_id).encode()):
        raise Invalid("invalid_token", "This link is incomplete or altered. Use the one in a newsletter.")
    return subscriber_id


def _token(pseudonyms: Pseudonyms, subscriber_id: str) -> str:
    return f"{subscriber_id}.{pseudonyms.pseudonym('unsubscribe', subscriber_id)}"
