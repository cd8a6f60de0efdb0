"""A message to the operator. Each is a stream of its own, so that it can be erased by its sender's address."""

from attestary.domain.accounts.credentials import checked_email
from attestary.domain.errors import Invalid
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event

SHORTEST_MESSAGE = 10
LONGEST_MESSAGE = 5000
LONGEST_NAME = 200


class MessageReceived(Event):
    TOPIC = "contact.received"
    TEXT = "Received a contact message"
    KEPT = "Sent mail is not undone."
    name: str
    email: str
    message: str
    category: str


class ContactMessage(Aggregate):
    KIND = "contact"

    def receive(self, name: str, email: str, message: str, category: str) -> None:
        self.record(MessageReceived(name, email, message, category))


def checked_message(name: str, email: str, message: str, category: str) -> tuple[str, str, str, str]:
    name, message = " ".join(name.split()), message.strip()
    if not 0 < len(name) <= LONGEST_NAME:
        raise Invalid("invalid_name", f"The name must have 1 to {LONGEST_NAME} characters.")
    if not SHORTEST_MESSAGE <= len(message) <= LONGEST_MESSAGE:
        raise Invalid("invalid_message", f"The message must have {SHORTEST_MESSAGE} to {LONGEST_MESSAGE} characters.")
    return name, checked_email(email), message, " ".join(category.split()) or "other"
