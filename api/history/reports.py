import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import count
from typing import Literal

import msgspec

from attestary.api.history.wire import ChangeFilter
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.replies import Stream, as_it_is, attachment
from attestary.commands.history.reports import report_as_pdf, report_of_changes
from attestary.commands.ports.limits import Limit
from attestary.projections.history.pages import shortened
from attestary.projections.history.telling import ReadableChange
from attestary.projections.history.wording.words import Diff, Value

LONGEST_CELL = 32_000  # A spreadsheet holds 32,767 characters.
COLUMNS = (
    *("number", "time", "change", "actor", "actorName", "onBehalfOf", "trailName", "text"),
    *("thing", "field", "before", "after", "thingId", "undoes", "undoneBy", "trail", "firstEvent", "lastEvent"),
)
_NO_DIFF = Diff(thing="", field="", before=None, after=None)
# Also after a semicolon or a tab, where a spreadsheet that is set to split there would begin a cell.
_FORMULA = re.compile(r"""(?:^|(?<=[;\t\r\n]))(?=[ "]*[=+\-@])|^(?=[\t\r])""")

route = Routes(DOCUMENTS, "History")


class ReportQuery(ChangeFilter):
    format: Literal["csv", "jsonl", "pdf"] = "csv"


@route("GET /trails/{id}/report", allow=account_holder, limit=Limit("reports", 120, 60))
def get_change_report(call: Call, trail: str, query: ReportQuery) -> Stream:
    """The changes in words, oldest first. A workspace's covers its documents. The download is itself recorded."""
    services, wanted = call.services, query.wanted()
    call.headers["content-disposition"] = attachment(f"changes-{trail}.{query.format}")
    if query.format == "pdf":
        pdf = call.run(
            lambda context: report_as_pdf(
                context, trail, wanted, converter=services.converter, signing=services.signing
            ),
            reply=as_it_is,
        )
        return Stream(iter([pdf]), "application/pdf")
    pages = call.run(lambda context: report_of_changes(context, trail, wanted, form=query.format), reply=as_it_is)
    if query.format == "csv":
        return Stream(_csv(pages), "text/csv; charset=utf-8")
    return Stream(map(msgspec.json.Encoder().encode_lines, pages), "application/x-ndjson")


def _csv(pages: Iterator[list[ReadableChange]]) -> Iterator[bytes]:
    """A row for each diff. Without the mark at its start, Excel would not read it as UTF-8."""
    yield codecs.BOM_UTF8 + _lines([COLUMNS])
    numbers = count(1)
    for page in pages:
        yield _lines(row for change in page for row in _rows(next(numbers), change))


def _rows(number: int, change: ReadableChange) -> Iterator[Iterable[Value]]:
    who = change.actor, change.actor_name, change.on_behalf_of
    where = change.undoes, change.undone_by, change.trail, change.first_event, change.last_event
    for diff in shortened(change, longest=LONGEST_CELL, most_diffs=len(change.diffs)).diffs or [_NO_DIFF]:
        what = diff.thing, diff.field, diff.before, diff.after, diff.thing_id
        yield number, change.time, change.change, *who, change.trail_name, change.text, *what, *where


def _lines(rows: Iterable[Iterable[Value]]) -> bytes:
    lines = io.StringIO()
    csv.writer(lines).writerows(map(_cell, row) for row in rows)
    return lines.getvalue().encode(errors="replace")


def _cell(value: Value) -> Value:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return _FORMULA.sub("'", value) if isinstance(value, str) else value
