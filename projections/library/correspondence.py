"""Contact messages, subscribers and newsletters."""

from msgspec import Struct

from attestary.domain.library.contact import ContactMessage, MessageReceived
from attestary.domain.library.newsletter import IssueWritten, Subscribed, Subscriber, Unsubscribed
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.domain.log.read_model import Reader, Rows, read_model


class ContactRow(Struct, frozen=True):
    id: str
    at: str
    name: str
    email: str
    category: str
    message: str


class SubscriberRow(Struct, frozen=True):
    id: str
    at: str
    email: str
    site: str
    status: str = "active"


class IssueRow(Struct, frozen=True):
    id: str
    at: str
    subject: str
    text: str
    recipients: int


@read_model(ContactRow, ("at",), ("email",))
def contact_messages(rows: Rows[ContactRow], event: MessageReceived) -> None:
    rows.put(ContactRow(event.header.key, event.header.time, event.name, event.email, event.category, event.message))


@read_model(SubscriberRow, ("at",), ("status",), ("email",))
def subscribers(rows: Rows[SubscriberRow], event: Subscribed | Unsubscribed) -> None:
    if isinstance(event, Subscribed):
        rows.put(SubscriberRow(event.header.key, event.header.time, event.email, event.site))
    else:
        rows.update(status="unsubscribed")


@read_model(IssueRow, ("at",))
def newsletters(rows: Rows[IssueRow], event: IssueWritten) -> None:
    rows.put(IssueRow(event.header.key, event.header.time, event.subject, event.text, event.recipients))


def subscriber_id_of(reader: Reader, email: str) -> str | None:
    return next((row.id for row in reader.find(subscribers, {"email": email})), None)


def streams_of_address(reader: Reader, email: str) -> list[str]:
    return [
        *(Subscriber.stream(SYSTEM_TRAIL, row.id) for row in reader.find(subscribers, {"email": email})),
        *(ContactMessage.stream(SYSTEM_TRAIL, row.id) for row in reader.find(contact_messages, {"email": email})),
    ]
