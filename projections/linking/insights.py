from collections import Counter
from collections.abc import Iterable

from msgspec import Struct

from attestary.domain.linking.insights import Action, Detail, DocsUsed
from attestary.domain.log.read_model import Reader, Rows, read_model

TOP = 20
RECENT = 50


class DocsEvent(Struct, frozen=True):
    event_type: Action
    path: str
    detail: Detail
    created_at: str


class DocsEventRow(Struct, frozen=True):
    visit: str
    time: str
    event: DocsEvent


class Count(Struct):
    key: str
    count: int


class Playground(Struct):
    responses_by_status: dict[str, int]
    top_errors: list[Count]


class Feedback(Struct):
    yes: int
    no: int


class Insights(Struct):
    generated_at: str
    total_events: int
    unique_sessions: int
    by_type: dict[str, int]
    top_pages: list[Count]
    top_searches: list[Count]
    zero_result_searches: list[Count]
    playground: Playground
    feedback: Feedback
    recent: list[DocsEvent]


@read_model(DocsEventRow, ("time",))
def docs_events(rows: Rows[DocsEventRow], event: DocsUsed) -> None:
    header = event.header
    used = DocsEvent(event_type=event.action, path=event.path, detail=event.detail, created_at=header.time)
    rows.put(DocsEventRow(header.stream, header.time, used), str(header.version))


def insights(reader: Reader, since: str, now: str, limit: int) -> Insights:
    rows = reader.find(docs_events, {"time >=": since}, "time DESC", limit)
    events = [row.event for row in rows]

    def details(*actions: Action) -> list[Detail]:
        return [event.detail for event in events if event.event_type in actions]

    calls = details("playground_response", "playground_error")
    votes = Counter(detail.helpful for detail in details("feedback"))
    return Insights(
        generated_at=now,
        total_events=len(events),
        unique_sessions=len({row.visit for row in rows}),
        by_type=dict(Counter(event.event_type for event in events)),
        top_pages=_top(event.path for event in events if event.event_type == "page_view"),
        top_searches=_top(search.query for search in details("search")),
        zero_result_searches=_top(search.query for search in details("search") if search.result_count == 0),
        playground=Playground(
            dict(Counter(str(call.status) for call in calls if call.status is not None)),
            _top(call.error for call in calls),
        ),
        feedback=Feedback(votes[True], votes[False]),
        recent=events[:RECENT],
    )


def _top(keys: Iterable[str | None]) -> list[Count]:
    return [Count(*pair) for pair in Counter(filter(None, keys)).most_common(TOP)]
