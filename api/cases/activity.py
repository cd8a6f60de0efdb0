import calendar
from html import escape

from attestary.api.cases.wire import CASE, Wire
from attestary.api.http.call import Call
from attestary.api.http.contracts import CASES
from attestary.api.http.fields import Index
from attestary.api.http.operation import Routes
from attestary.api.http.paging import PageByTime
from attestary.api.http.policies import account_holder
from attestary.api.trails.wire import Undo, undo_response
from attestary.commands.cases.cases import review_agents, undo_in_case
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import Conflict, NotFound
from attestary.domain.log.read_model import Reader
from attestary.projections.cases.views import USUAL_FEED, FeedEntry, case_feed, changes_to_review

_MONTHS = list(calendar.month_abbr)

route = Routes(CASES, "Cases")


class FeedItem(Wire):
    """One change. `text` is HTML, in which all that people wrote is escaped. `src` names who made it."""

    id: str
    change: str
    t: str
    at: str
    text: str
    src: str
    actor: str
    usage: int = 0
    unreviewed: bool = False
    undoes: str = ""


class ReviewUpTo(Wire):
    through: Index | None = None


class ToReview(Wire):
    changes: list[str]


class Reviewed(Wire):
    reviewed: int
    unreviewed: int


@route(f"GET {CASE}/events", allow=account_holder)
def list_case_events(reader: Reader, caller: Caller, case_id: str, query: PageByTime) -> list[FeedItem]:
    """What happened in a case, newest first."""
    entries = case_feed(reader, caller, case_id, before=query.cursor, limit=query.size(usual=USUAL_FEED, most=500))
    return [feed_item_response(entry) for entry in entries]


@route(f"POST {CASE}/events/{{eventId}}/undo", allow=account_holder)
def undo_case_event(call: Call, case_id: str, change: str) -> Undo:
    """Undo an undo to redo. A later change that collides with this one is named in a 409, as `blockedBy`."""
    try:
        return call.run(
            lambda context: undo_in_case(context, case_id, change, rights=call.services.undo_rights),
            reply=undo_response,
        )
    except NotFound as refusal:
        raise Conflict(refusal.code, refusal.message) from None  # The contract has no 404 here.


@route(f"GET {CASE}/review", allow=account_holder)
def list_unreviewed_changes(reader: Reader, caller: Caller, case_id: str) -> ToReview:
    """The changes of agents that no person has reviewed, oldest first. `/trails/changes` puts them in words."""
    return ToReview(changes=changes_to_review(reader, caller, case_id))


@route(f"POST {CASE}/review", allow=account_holder)
def review_agent_changes(work: Work, case_id: str, body: ReviewUpTo) -> Reviewed:
    """A person marks what agents did as reviewed: all of it, or up to the trail's index `through`."""
    review = review_agents(work, case_id, body.through)
    return Reviewed(reviewed=review.reviewed, unreviewed=review.left)


def feed_item_response(entry: FeedEntry) -> FeedItem:
    row = entry.row
    day = f"{_MONTHS[int(row.at[5:7])]} {int(row.at[8:10])}"
    return FeedItem(
        id=row.change,
        change=row.change,
        t=day,
        at=row.at,
        text=escape(entry.text),
        src=entry.actor_name,
        actor=row.actor,
        usage=row.credits,
        unreviewed=entry.is_unreviewed,
        undoes=row.undoes,
    )
