from hmac import compare_digest
from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import LIBRARY
from attestary.api.http.operation import Routes
from attestary.api.http.paging import OlderPage
from attestary.api.http.policies import anyone, operator
from attestary.api.http.rate_limits import Limit, spend
from attestary.api.http.replies import Content, Ok
from attestary.api.library.contact import Received
from attestary.api.library.mail import UNSUBSCRIBE, unsubscribe_token
from attestary.api.library.pages import page
from attestary.commands.ports.work import Work
from attestary.domain.accounts.credentials import checked_email
from attestary.domain.errors import Invalid
from attestary.domain.ids import new_id
from attestary.domain.library.newsletter import Issue, Subscriber
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.domain.log.read_model import Reader
from attestary.infra.mail import require_mailer
from attestary.projections.library.correspondence import (
    IssueRow,
    SubscriberRow,
    newsletters,
    subscriber_id_of,
    subscribers,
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
    reply = SignedUp(mail_queued=call.services.mailer is not None)
    if body.website:
        return reply
    email = checked_email(body.email)
    spend(call, Limit("newsletter", 10, 900))

    def step(work: Work) -> SignedUp:
        work.lock(SYSTEM_TRAIL)
        work.load(Subscriber, SYSTEM_TRAIL, subscriber_id_of(work, email) or new_id()).subscribe(email, _own_site(call))
        return reply

    return call.commit(step)


@route(f"GET {UNSUBSCRIBE}", allow=anyone)
def offer_to_unsubscribe(call: Call, query: UnsubscribeLink) -> Content:
    """It only shows a button, because mail scanners open every link."""
    _subscriber_id(call, query.token)
    return page(call, "Leave the newsletter?", '<form method="post"><button>Unsubscribe</button></form>')


@route(f"POST {UNSUBSCRIBE}", allow=anyone)
def unsubscribe(call: Call, work: Work, query: UnsubscribeLink) -> Ok | Content:
    """Also the one-click target of RFC 8058."""
    work.load(Subscriber, SYSTEM_TRAIL, _subscriber_id(call, query.token)).unsubscribe()
    return page(call, "You are unsubscribed.", "") if "text/html" in call.request.accept else Ok()


@route("GET /api/newsletter/subscribers", allow=operator)
def list_subscribers(reader: Reader, query: OlderPage) -> SubscriberList:
    size = query.size(usual=100, most=1000)
    return SubscriberList(subscribers=reader.find(subscribers, {"at <": query.cursor}, "at DESC", size))


@route("POST /api/newsletter/issues", allow=operator)
def send_newsletter(call: Call, work: Work, body: NewIssue) -> SentIssue:
    require_mailer(call.services.mailer)
    issue = work.load(Issue, SYSTEM_TRAIL, issue_id := new_id())
    readers = work.find(subscribers, {"status": "active"})
    issue.write(body.subject, body.text, len(readers))
    for row in readers:
        work.load(Subscriber, SYSTEM_TRAIL, row.id).queue(issue_id)
    return SentIssue(id=issue_id, recipients=len(readers))


@route("GET /api/newsletter/issues", allow=operator)
def list_newsletters(reader: Reader, query: OlderPage) -> IssueList:
    return IssueList(issues=reader.find(newsletters, {"at <": query.cursor}, "at DESC", query.size(usual=20, most=100)))


def _own_site(call: Call) -> str:
    """Not from the Host header, or a stranger could have us mail anyone a link to their site."""
    host, port = call.request.scope["server"]
    return call.services.settings.public_url or f"http://{f'[{host}]' if ':' in host else host}:{port}"


def _subscriber_id(call: Call, token: str) -> str:
    subscriber_id = token.partition(".")[0]
    if not compare_digest(token.encode(), unsubscribe_token(call.services, subscriber_id).encode()):
        raise Invalid("invalid_token", "This link is incomplete or altered. Use the one in a newsletter.")
    return subscriber_id
