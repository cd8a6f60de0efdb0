from functools import cache, partial
from typing import Annotated, Literal

from msgspec import Meta, Struct, field

from attestary.api.documents.wire import Count, Page, read_as
from attestary.api.http.bodies import BodyLimit
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.proofs.wire import microseconds_in, readable_ids
from attestary.commands.ports.work import Work
from attestary.commands.proofs.proofs import report_action
from attestary.domain.log.read_model import Reader
from attestary.domain.proofs.proof import Json
from attestary.domain.times import unix_microseconds
from attestary.projections.proofs.provenance import provenance_entries
from attestary.projections.trails.actors import account_behind

MOST_ENTRIES = 1000

route = Routes(DOCUMENTS, "Proofs")


class ProvenanceQuery(Page):
    """Times are Unix seconds or milliseconds. To go on exactly, send the last entry's `id` as `before`."""

    action: str | None = None
    before: Count | None = None
    since: Count | None = field(default=None, name="from")
    to: Count | None = None


class GlobalProvenanceQuery(ProvenanceQuery):
    doc_id: str | None = field(default=None, name="artifactId")


class ReportedAction(Struct):
    action: str
    preview: Annotated[str, Meta(max_length=20_000)] | None = None
    details: Json | None = None


class ProvenanceEntry(Struct):
    id: int
    doc_id: str
    action: str
    actor: str
    ts: int
    details: Json | None
    via: str  # The person, key or agent, as the trail names them.
    change: str
    source: Literal["server", "client"]


class ProvenanceAppended(Struct):
    id: int
    ts: int
    ok: bool = True


@route("GET /docs/{id}/provenance", allow=account_holder)
def get_provenance(call: Call, doc_id: str, query: ProvenanceQuery) -> list[ProvenanceEntry]:
    """Newest first."""
    return read_as(call, doc_id, "viewer", lambda reader: entries(reader, [doc_id], query, 50), hidden=True)


@route("GET /provenance", allow=account_holder)
def query_provenance(call: Call, query: GlobalProvenanceQuery) -> list[ProvenanceEntry]:
    """Of all the documents that you may read."""
    return call.read(lambda reader: entries(reader, readable_ids(call, reader, query.doc_id), query, 100))


@route(
    "POST /docs/{id}/provenance", allow=account_holder, body_limit=BodyLimit(256 * 1024, "An entry is at most 256 KB.")
)
def append_provenance(work: Work, doc_id: str, body: ReportedAction) -> ProvenanceAppended:
    """The actor is the caller, whatever the body says. The entry is marked as a client's word, and is no proof."""
    number = unix_microseconds(report_action(work, doc_id, body.action, body.preview, body.details))
    return ProvenanceAppended(number, number // 10**6)


def entries(reader: Reader, doc_ids: list[str], query: ProvenanceQuery, usual: int) -> list[ProvenanceEntry]:
    where: Json = {"doc_id IN": doc_ids} | ({"action": query.action} if query.action else {})
    if query.before is not None:
        where["id <"] = microseconds_in(query.before)[0]
    if query.since is not None:
        where["id >="] = microseconds_in(query.since)[0]
    if query.to is not None:
        where["id <="] = microseconds_in(query.to)[-1]
    account = cache(partial(account_behind, reader))
    return [
        ProvenanceEntry(
            row.id,
            row.doc_id,
            row.action,
            account(row.actor),
            row.id // 10**6,
            row.details,
            row.actor,
            row.change,
            "client" if row.is_reported else "server",
        )
        for row in reader.find(provenance_entries, where, "id DESC", query.size(usual, MOST_ENTRIES))
    ]
