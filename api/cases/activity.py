import calendar
from functools import cache, partial
from html import escape

from attestary.api.cases.wire import CASE, Wire
from attestary.api.http.call import Call
from attestary.api.http.contracts import CASES
from attestary.api.http.operation import Routes
from attestary.api.http.paging import Index, OlderPage
from attestary.api.http.policies import account_holder
from attestary.api.trails.undo import Undo
from attestary.commands.cases.cases import review_agents
from attestary.commands.ports.work import Work
from attestary.commands.trails.undo import undo_change
from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import Conflict, NotFound
from attestary.domain.log.read_model import Reader
from attestary.projections.accounts.accounts import name_of
from attestary.projections.cases.activity import Activity, activity_page
from attestary.projections.cases.agent_changes import Unreviewed, unreviewed
from attestary.projections.cases.cases import case_membership
from attestary.projections.trails.actors import actor_name
from attestary.projections.trails.sentences import joined
from attestary.projections.workspaces.members import member

USUAL_PAGE = 100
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


class Reviewed(Wire):
    reviewed: int
    unreviewed: int


@route(f"GET {CASE}/events", allow=account_holder)
def list_case_events(reader: Reader, caller: Caller, case_id: str, query: OlderPage) -> list[FeedItem]:
    case_membership(reader, case_id, caller.account_id)
    return feed(reader, reader, case_id, unreviewed(reader, case_id), query.cursor, query.size(USUAL_PAGE, most=500))


@route(f"POST {CASE}/events/{{eventId}}/undo", allow=account_holder)
def undo_case_event(call: Call, work: Work, case_id: str, change: str) -> Undo:
    """Undo an undo to redo. A later change that collides with this one is named in a 409, as `blockedBy`."""
    own = member(work, case_id, work.caller.account_id)
    if own is None or own.role != "owner":  # The owner can also undo the case's deletion.
        case_membership(work, case_id, work.caller.account_id, "editor")
    try:
        return Undo(work.change, *undo_change(work, call.services.undo_rights, case_id, change))
    except NotFound as refusal:
        raise Conflict(refusal.code, refusal.message) from None  # The contract has no 404 here.


@route(f"POST {CASE}/review", allow=account_holder)
def review_agent_changes(work: Work, case_id: str, body: ReviewUpTo) -> Reviewed:
    """A person marks what agents did as reviewed: all of it, or up to the trail's index `through`."""
    case_membership(work, case_id, work.caller.account_id, "editor")
    before = unreviewed(work, case_id)
    review_agents(work, case_id, before.last_index if body.through is None else min(body.through, before.last_index))
    left = len(unreviewed(work, case_id).changes)
    return Reviewed(len(before.changes) - left, left)


def feed(
    state: Reader, today: Reader, case_id: str, pending: Unreviewed, before: str = "9999", limit: int = USUAL_PAGE
) -> list[FeedItem]:
    person, actor = cache(partial(name_of, today)), cache(partial(actor_name, today))

    def worded(row: Activity) -> FeedItem:
        text = "; ".join(joined(parts, person) for parts in row.sentences)
        text = f"{'Undo: ' if row.undoes else ''}{text}{f'; and {row.untold} more' if row.untold else ''}"
        day = f"{_MONTHS[int(row.at[5:7])]} {int(row.at[8:10])}"
        marks = row.credits, row.change in pending.changes, row.undoes
        return FeedItem(row.change, row.change, day, row.at, escape(text), actor(row.actor), row.actor, *marks)

    return list(map(worded, activity_page(state, case_id, before, limit)))
