from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import LIBRARY
from attestary.api.http.operation import Routes
from attestary.api.http.paging import PageByTime
from attestary.api.http.policies import anyone, operator
from attestary.api.http.replies import Ok
from attestary.commands.library.contact import send_message
from attestary.domain.log.read_model import Reader
from attestary.projections.library.correspondence import ContactRow, contact_page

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
    received = Received(mail_queued=call.services.mailer is not None)
    if body.website:
        return received
    return call.run(
        lambda context: send_message(
            context,
            name=body.name,
            email=body.email,
            message=body.message,
            category=body.category or "",
            limits=call.limits,
        ),
        reply=lambda _: received,
    )


@route("GET /api/contact/messages", allow=operator)
def list_contact_messages(reader: Reader, query: PageByTime) -> ContactMessages:
    """The messages that came through the contact form."""
    return ContactMessages(messages=contact_page(reader, before=query.cursor, limit=query.size(usual=50, most=200)))
