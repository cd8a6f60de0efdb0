from datetime import UTC, datetime, timedelta
from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import HYPERLINKER
from attestary.api.http.operation import Routes
from attestary.api.http.policies import anyone, operator
from attestary.api.http.replies import Ok
from attestary.commands.linking.insights import note_docs_use
from attestary.commands.ports.limits import Limit
from attestary.commands.ports.work import Work
from attestary.domain.linking.insights import Action, Detail, Words
from attestary.domain.log.read_model import Reader
from attestary.domain.times import time_text
from attestary.projections.linking.insights import Insights, insights

route = Routes(HYPERLINKER, "Docs insights")


class NewDocsEvent(Struct):
    event_type: Action
    path: Words
    session_id: Words = ""
    detail: Detail = Detail()


class Window(Struct):
    days: Annotated[int, Meta(ge=1, le=365)] = 30
    limit: Annotated[int, Meta(ge=1, le=5000)] = 1000


class WindowedInsights(Struct):
    window_days: int
    limit: int
    insights: Insights


@route("POST /docs-events", allow=anyone, status=201, limit=Limit("docs events", 60, 60))
def add_docs_event(call: Call, work: Work, body: NewDocsEvent) -> Ok:
    """The session is kept only as a pseudonym. Query strings, addresses and anything like a key are dropped."""
    visitor = call.services.keyring.pseudonym("docs", body.session_id or call.identity)
    note_docs_use(work, visitor, body.event_type, body.path, body.detail)
    return Ok()


@route("GET /admin-docs-insights", allow=operator)
def get_docs_insights(reader: Reader, query: Window) -> WindowedInsights:
    """Sums up how the documentation was used in the last `days`."""
    now = datetime.now(UTC)
    since = time_text(now - timedelta(days=query.days))
    summary = insights(reader, since, time_text(now), query.limit)
    return WindowedInsights(window_days=query.days, limit=query.limit, insights=summary)
