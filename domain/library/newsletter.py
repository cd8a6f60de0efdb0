"""Subscribers and the issues sent to them. A subscriber's stream has a random name, which tells no address."""

from attestary.domain.errors import Invalid
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event
from attestary.domain.texts import one_line


class Subscribed(Event):
    TOPIC = "subscriber.subscribed"
    TEXT = "Subscribed an address to the newsletter"
    KEPT = "Sent mail is not undone."
    email: str
    site: str  # Where its unsubscribe link points.

    def apply(self, subscriber: "Subscriber") -> None:
        subscriber.is_active = True


class Unsubscribed(Event):
    TOPIC = "subscriber.unsubscribed"
    TEXT = "Unsubscribed an address from the newsletter"

    def apply(self, subscriber: "Subscriber") -> None:
        subscriber.is_active = False


class IssueQueued(Event):
    """One for each subscriber, so that each mail is retried by itself."""

    TOPIC = "subscriber.issue_queued"
    TEXT = "Queued a newsletter for one subscriber"
    KEPT = "Sent mail is not undone."
    issue_id: str


class IssueWritten(Event):
    TOPIC = "newsletter.written"
    TEXT = "Sent the newsletter “{subject}” to {recipients:subscriber}"
    KEPT = "Sent mail is not undone."
    subject: str
    text: str
    recipients: int


class Subscriber(Aggregate):
    KIND = "subscriber"

    is_active: bool = False

    def subscribe(self, email: str, site: str) -> None:
        if not self.is_active:
            self.record(Subscribed(email, site))

    def unsubscribe(self) -> None:
        if self.is_active:
            self.record(Unsubscribed())

    def queue(self, issue_id: str) -> None:
        self.record(IssueQueued(issue_id))


class Issue(Aggregate):
    KIND = "newsletter"

    def write(self, subject: str, text: str, recipients: int) -> None:
        if not text.strip():
            raise Invalid("invalid_text", "The newsletter has no text.")
        self.record(IssueWritten(one_line(subject, "The subject"), text.strip(), recipients))
