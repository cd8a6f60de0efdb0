from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import LIBRARY
from attestary.api.http.operation import Routes
from attestary.api.http.paging import PageByTime
from attestary.api.http.policies import anyone, operator
from attestary.api.http.replies import Content, Ok
from attestary.api.library.contact import Received
from attestary.api.library.pages import page
from attestary.commands.library import newsletter as commands
from attestary.commands.library.newsletter import UNSUBSCRIBE
from attestary.commands.ports.work import Work
from attestary.domain.log.read_model import Reader
from attestary.projections.library.correspondence import (
    IssueRow,
    SubscriberRow,
    issue_page,
    subscriber_page,
)

route = Routes(LIBRARY, "Newsletter")


class SignUp(Struct):
    email: str = ""
    website: str | None = None  # A trap: a form hides it, so only a robot fills it in.


class SignedUp(Received, kw_only=True):
    message: str = "You are subscribed."


class UnsubscribeLink(Struct):
    token: str


class NewIssue(Struct):
    subject: str
    text: Annotated[str, Meta(max_length=200_000)]


class SentIssue(Ok, kw_only=True):
    id: str
    recipients: int


class SubscriberList(Ok, kw_only=True):
    subscribers: list[SubscriberRow]


class IssueList(Ok, kw_only=True):
    issues: list[IssueRow]


@route("POST /api/newsletter/subscribe", allow=anyone)
def subscribe(call: Call, body: SignUp) -> SignedUp:
    """The reply does not tell whether the address was subscribed already."""
    signed_up = SignedUp(mail_queued=call.services.mailer is not None)
    if body.website:
        return signed_up
    return call.run(
        lambda context: commands.subscribe(context, body.email, site=_own_site(call), limits=call.limits),
        reply=lambda _: signed_up,
    )


@route(f"GET {UNSUBSCRIBE}", allow=anyone)
def offer_to_unsubscribe(call: Call, query: UnsubscribeLink) -> Content:
    """It only shows a button, because mail scanners open every link."""
    commands.subscriber_in(query.token, pseudonyms=call.services.keyring)
    return page(call, "Leave the newsletter?", '<form method="post"><button>Unsubscribe</button></form>')


@route(f"POST {UNSUBSCRIBE}", allow=anyone)
def unsubscribe(call: Call, work: Work, query: UnsubscribeLink) -> Ok | Content:
    """Also the one-click target of RFC 8058."""
    commands.unsubscribe(work, query.token, pseudonyms=call.services.keyring)
    return page(call, "You are unsubscribed.", "") if "text/html" in call.request.accept else Ok()


@route("GET /api/newsletter/subscribers", allow=operator)
def list_subscribers(reader: Reader, query: PageByTime) -> SubscriberList:
    """The newsletter's subscribers."""
    size = query.size(usual=100, most=1000)
    return SubscriberList(subscribers=subscriber_page(reader, before=query.cursor, limit=size))


@route("POST /api/newsletter/issues", allow=operator)
def send_newsletter(call: Call, work: Work, body: NewIssue) -> SentIssue:
    """Mails an issue to the subscribers."""
    issue = commands.send_issue(work, subject=body.subject, text=body.text, mailer=call.services.mailer)
    return SentIssue(id=issue.id, recipients=issue.recipients)


@route("GET /api/newsletter/issues", allow=operator)
def list_newsletters(reader: Reader, query: PageByTime) -> IssueList:
    """The issues that were sent."""
    return IssueList(issues=issue_page(reader, before=query.cursor, limit=query.size(usual=20, most=100)))


def _own_site(call: Call) -> str:
    """Not from the Host header, or a stranger could have us mail anyone a link to their site."""
    host, port = call.request.scope["server"]
    return call.services.settings.public_url or f"http://{f'[{host}]' if ':' in host else host}:{port}"
