from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import LIBRARY
from attestary.api.http.operation import Routes
from attestary.api.http.paging import OlderPage
from attestary.api.http.policies import anyone, operator
from attestary.api.http.rate_limits import Limit, spend
from attestary.api.http.replies import Ok
from attestary.commands.ports.work import Work
from attestary.domain.ids import new_id
from attestary.domain.library.contact import ContactMessage, checked_message
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.domain.log.read_model import Reader
from attestary.projections.library.correspondence import ContactRow, contact_messages

route = Routes(LIBRARY, "Contact")


class ContactForm(Struct):
    name: str = ""
    email: str = ""
    message: str = ""
    category: Annotated[str, Meta(max_length=50)] | None = None
    website: str | None = None  # A trap: a form hides it, so only a robot fills it in.


class Received(Ok, rename="camel", kw_only=True):
    mail_queued: bool  # False on a server without SMTP_URL, which only keeps what it was sent.


class ContactMessages(Ok, kw_only=True):
    messages: list[ContactRow]


@route("POST /api/contact/submit", allow=anyone)
def submit_contact_message(call: Call, body: ContactForm) -> Received:
    """The message is kept, mailed to the operator, and acknowledged to its sender."""
    reply = Received(mail_queued=call.services.mailer is not None)
    if body.website:
        return reply
    fields = checked_message(body.name, body.email, body.message, body.category or "")
    spend(call, Limit("contact", 5, 900))

    def step(work: Work) -> Received:
        work.load(ContactMessage, SYSTEM_TRAIL, new_id()).receive(*fields)
        return reply

    return call.commit(step)


@route("GET /api/contact/messages", allow=operator)
def list_contact_messages(reader: Reader, query: OlderPage) -> ContactMessages:
    size = query.size(usual=50, most=200)
    return ContactMessages(messages=reader.find(contact_messages, {"at <": query.cursor}, "at DESC", size))
