"""What the routes for proofs share."""

from collections.abc import Callable
from typing import Literal

from msgspec import Struct, field

from attestary.api.http.bodies import MEGABYTE, BodyLimit
from attestary.api.http.call import Call
from attestary.api.http.fields import Count
from attestary.api.http.media_types import media_type_of
from attestary.api.http.paging import Page
from attestary.api.http.replies import Content, attachment
from attestary.commands.proofs.downloads import FileWithProof
from attestary.domain.hashes import labelled
from attestary.domain.proofs.proof import Json
from attestary.domain.times import time_at
from attestary.projections.proofs.proofs import ProofRow
from attestary.projections.proofs.provenance import AttributedEntry, ProvenanceFilter

_SECONDS_BELOW, _MILLISECONDS_BELOW = 10**11, 10**14


WITH_PICTURES = BodyLimit(25 * MEGABYTE, "The request body is over the limit of 25 MB.")
MOST_ENTRIES = 1000


class ProofReference(Struct):
    id: int | str
    path: str
    timestamp: str


class ProvenanceQuery(Page):
    """Times are Unix seconds or milliseconds. To go on exactly, send the last entry's `id` as `before`."""

    action: str | None = None
    before: Count | None = None
    since: Count | None = field(default=None, name="from")
    to: Count | None = None

    def filter(self, *, usual: int) -> ProvenanceFilter:
        return ProvenanceFilter(
            limit=self.size(usual=usual, most=MOST_ENTRIES),
            action=self.action or None,
            before=None if self.before is None else microseconds_in(self.before)[0],
            first=None if self.since is None else microseconds_in(self.since)[0],
            last=None if self.to is None else microseconds_in(self.to)[-1],
        )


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


def reference(row: ProofRow, id_as: Callable[[int], int | str] = int) -> ProofReference:
    """The contract gives the id as a number in some replies and as text in others."""
    return ProofReference(id=id_as(row.id), path=row.packet_path, timestamp=row.time)


def microseconds_in(moment: int) -> range:
    """A Unix time in seconds, milliseconds or microseconds. Its size tells which."""
    unit = 10**6 if moment < _SECONDS_BELOW else 1000 if moment < _MILLISECONDS_BELOW else 1
    return range(moment * unit, (moment + 1) * unit)


def provenance_response(call: Call, found: list[AttributedEntry]) -> list[ProvenanceEntry]:
    return [
        ProvenanceEntry(
            id=row.id,
            doc_id=row.doc_id,
            action=row.action,
            actor=account_id,
            ts=call.profile.unix_time(time_at(row.id)),
            details=row.details,
            via=row.actor,
            change=row.change,
            source="client" if row.is_reported else "server",
        )
        for row, account_id in found
    ]


def file_response(call: Call, file: FileWithProof, shows_pdf: bool = False) -> Content:
    """With `shows_pdf`, a browser opens a PDF in place, for viewing beside the text."""
    row = file.proof
    file_format, disposition = row.action.partition(":")[2], attachment(row.filename)
    if shows_pdf and file_format == "pdf":
        disposition = disposition.replace("attachment", "inline", 1)
    call.headers |= {
        "content-disposition": disposition,
        "x-proof-id": str(row.id),
        "x-content-hash": labelled(row.sha256),
    }
    return Content(file.data, media_type_of(file_format))
