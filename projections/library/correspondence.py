"""Contact messages, subscribers and newsletters."""

from msgspec import Struct

from attestary.domain.library.contact import ContactMessage, MessageReceived
from attestary.domain.library.newsletter import Issue, IssueWritten, Subscribed, Subscriber, Unsubscribed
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
    rows.put(
        ContactRow(
            id=event.header.key,
            at=event.header.time,
            name=event.name,
            email=event.email,
            category=event.category,
            message=event.message,
        )
    )


@read_model(SubscriberRow, ("at",), ("status",), ("email",))
def subscribers(rows: Rows[SubscriberRow], event: Subscribed | Unsubscribed) -> None:
    if isinstance(event, Subscribed):
        rows.put(SubscriberRow(id=event.header.key, at=event.header.time, email=event.email, site=event.site))
    else:
        rows.update(status="unsubscribed")


@read_model(IssueRow, ("at",))
def newsletters(rows: Rows[IssueRow], event: IssueWritten) -> None:
    rows.put(
        IssueRow(
            id=event.header.key,
            at=event.header.time,
            subject=event.subject,
            text=event.text,
            recipients=event.recipients,
        )
    )


def subscriber_id_of(reader: Reader, email: str) -> str | None:
    return next((row.id for row in reader.find(subscribers, {"email": email})), None)


def streams_of_address(reader: Reader, email: str) -> list[str]:
    return [
        *(Subscriber.stream(SYSTEM_TRAIL, row.id) for row in reader.find(subscribers, {"email": email})),
        *(ContactMessage.stream(SYSTEM_TRAIL, row.id) for row in reader.find(contact_messages, {"email": email})),
    ]


def subscriber_by_id(reader: Reader, subscriber_id: str) -> SubscriberRow | None:
    return reader.get(subscribers, Subscriber.stream(SYSTEM_TRAIL, subscriber_id))


def active_subscribers(reader: Reader) -> list[SubscriberRow]:
    return reader.find(subscribers, {"status": "active"})


def subscriber_page(reader: Reader, *, before: str, limit: int) -> list[SubscriberRow]:
    return reader.find(subscribers, {"at <": before}, "at DESC", limit)


def issue_by_id(reader: Reader, issue_id: str) -> IssueRow | None:
    return reader.get(newsletters, Issue.stream(SYSTEM_TRAIL, issue_id))


def issue_page(reader: Reader, *, before: str, limit: int) -> list[IssueRow]:
    return reader.find(newsletters, {"at <": before}, "at DESC", limit)


def contact_page(reader: Reader, *, before: str, limit: int) -> list[ContactRow]:
    return reader.find(contact_messages, {"at <": before}, "at DESC", limit)
