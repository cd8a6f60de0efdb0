from typing import NamedTuple

from msgspec import Struct

from attestary.domain.accounts.caller import Caller
from attestary.domain.linking.jobs import LinksApplied, ManuscriptScanned, ReferencesChecked
from attestary.domain.log.read_model import Reader, Rows, read_model
from attestary.projections.workspaces.members import current_workspace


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
    rows.put(
        JobRow(
            id=event.job_id,
            trail=event.header.trail,
            file_hash=event.file_hash,
            fingerprint=event.fingerprint,
            scanned_at=event.header.time,
        )
    )


@read_model(Usage, ("trail", "created_at"), ("actor", "documents", "created_at"))
def link_usage(rows: Rows[Usage], event: ManuscriptScanned | ReferencesChecked | LinksApplied) -> None:
    """A request may record several events, so the row is keyed by the change, and its last event decides."""
    header = event.header
    documents = link_count = credits = 0
    match event:
        case ManuscriptScanned():
            endpoint = "/hyperlink-scan"
        case ReferencesChecked():
            endpoint = "/hyperlink-crossref"
        case LinksApplied():
            endpoint = "/hyperlink" if rows.get(header.change) else "/hyperlink-apply"
            documents, link_count, credits = (1, event.link_count, event.credits)
    rows.put(
        Usage(
            id=header.change,
            trail=header.trail,
            endpoint=endpoint,
            actor=header.actor,
            created_at=header.time,
            documents=documents,
            link_count=link_count,
            credits=credits,
        ),
        header.change,
    )


def latest_scan(reader: Reader, trail: str, fingerprint: str) -> JobRow | None:
    found = reader.find(link_jobs, {"trail": trail, "fingerprint": fingerprint})
    return max(found, key=lambda job: job.scanned_at, default=None)


def usage_page(
    reader: Reader, caller: Caller, named_workspace: str, *, offset: int, limit: int
) -> tuple[list[Usage], int]:
    """The requests made with an organisation's keys, newest first, and the number of them all."""
    where = {"trail": current_workspace(reader, caller, named_workspace)}
    return reader.find(link_usage, where, "created_at DESC", limit, offset), reader.count(link_usage, where)


def key_usage(reader: Reader, key_id: str) -> KeyUsage:
    actor = f"key:{key_id}"
    latest = [
        row.created_at
        for documents in (0, 1)
        for row in reader.find(link_usage, {"actor": actor, "documents": documents}, "created_at DESC", 1)
    ]
    return KeyUsage(max(latest, default=None), reader.count(link_usage, {"actor": actor, "documents": 1}))
