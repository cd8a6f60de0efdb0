from typing import NamedTuple

from msgspec import Struct

from attestary.domain.linking.jobs import LinksApplied, ManuscriptScanned, ReferencesChecked
from attestary.domain.log.read_model import Reader, Rows, read_model


class JobRow(Struct, frozen=True):
    id: str
    trail: str
    file_hash: str
    fingerprint: str
    scanned_at: str


class Usage(Struct, frozen=True):
    """One request to a linking route."""

    id: str
    trail: str
    endpoint: str
    actor: str
    created_at: str
    documents: int = 0
    link_count: int = 0
    credits: int = 0


class KeyUsage(NamedTuple):
    last_used_at: str | None
    documents: int


@read_model(JobRow, ("trail", "fingerprint"))
def link_jobs(rows: Rows[JobRow], event: ManuscriptScanned) -> None:
    rows.put(JobRow(event.job_id, event.header.trail, event.file_hash, event.fingerprint, event.header.time))


@read_model(Usage, ("trail", "created_at"), ("actor", "documents", "created_at"))
def link_usage(rows: Rows[Usage], event: ManuscriptScanned | ReferencesChecked | LinksApplied) -> None:
    """A request may record several events, so the row is keyed by the change, and its last event decides."""
    header = event.header
    made = (0, 0, 0)
    match event:
        case ManuscriptScanned():
            endpoint = "/hyperlink-scan"
        case ReferencesChecked():
            endpoint = "/hyperlink-crossref"
        case LinksApplied():
            endpoint = "/hyperlink" if rows.get(header.change) else "/hyperlink-apply"
            made = (1, event.link_count, event.credits)
    rows.put(Usage(header.change, header.trail, endpoint, header.actor, header.time, *made), header.change)


def latest_scan(reader: Reader, trail: str, fingerprint: str) -> JobRow | None:
    found = reader.find(link_jobs, {"trail": trail, "fingerprint": fingerprint})
    return max(found, key=lambda job: job.scanned_at, default=None)


def usage_page(reader: Reader, trail: str, offset: int, limit: int) -> tuple[list[Usage], int]:
    where = {"trail": trail}
    return reader.find(link_usage, where, "created_at DESC", limit, offset), reader.count(link_usage, where)


def key_usage(reader: Reader, key_id: str) -> KeyUsage:
    actor = f"key:{key_id}"
    latest = [
        row.created_at
        for documents in (0, 1)
        for row in reader.find(link_usage, {"actor": actor, "documents": documents}, "created_at DESC", 1)
    ]
    return KeyUsage(max(latest, default=None), reader.count(link_usage, {"actor": actor, "documents": 1}))
