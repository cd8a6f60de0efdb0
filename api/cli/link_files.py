"""Files linked side by side. What goes wrong with one becomes its outcome, and stops no other."""

import os
import secrets
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

from msgspec import Struct

from attestary.api.cli.link_reviews import Review
from attestary.commands.linking.manuscripts import link_manuscript, scan_manuscript
from attestary.commands.linking.references import check_references
from attestary.commands.ports.catalog import Catalog
from attestary.commands.ports.manuscripts import MAX_MANUSCRIPT_BYTES
from attestary.domain.errors import Refusal
from attestary.domain.linking.amendments import Amendment
from attestary.domain.linking.decisions import Decision
from attestary.domain.linking.graph import Finding, Match, Reference, Target
from attestary.domain.linking.scan_token import Binding, hash_of
from attestary.domain.linking.settings import LinkSettings
from attestary.infra.docx.manuscript import open_manuscript
from attestary.infra.memory_scratch import MemoryScratch
from attestary.infra.settings import read_settings


class Job(NamedTuple):
    source: Path
    destination: Path


class Outcome(Struct, frozen=True, rename="camel"):
    file: str
    output: str | None = None
    error: str | None = None
    reason: str | None = None
    style: str | None = None
    link_count: int = 0
    stat_counts: dict[str, int] = {}
    file_hash: str | None = None
    scan_fingerprint: str | None = None
    decisions: tuple[Decision, ...] = ()
    not_checked: tuple[str, ...] = ()
    findings: tuple[Finding, ...] = ()
    matches: tuple[Match, ...] = ()
    targets: tuple[Target, ...] = ()
    references: tuple[Reference, ...] = ()


def link_all(jobs: Sequence[Job], settings: LinkSettings, review: Review | None = None) -> Iterator[Outcome]:
    """In the order of the jobs."""
    link = partial(_attempt, settings=settings, review=review, catalog=_crossref() if settings.crossref else None)
    workers = min(len(jobs), os.cpu_count() or 1)
    if workers == 1 or settings.crossref:  # Crossref sets the pace, and one process keeps to its rate limit.
        yield from map(link, jobs)
        return
    pool = ProcessPoolExecutor(workers)
    try:
        yield from pool.map(link, jobs)
    finally:
        pool.shutdown(cancel_futures=True)


def write_atomically(path: Path, content: bytes) -> None:
    path = path.resolve()
    if path.exists() and not path.is_file():  # A rename would replace /dev/null, and not write to it.
        path.write_bytes(content)
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".attestary-{secrets.token_hex(6)}")
    try:
        with draft.open("xb") as file:
            if path.exists():
                draft.chmod(path.stat().st_mode)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _crossref() -> Catalog:
    # Importing the HTTP client takes longer than linking a paper.
    from attestary.infra.crossref.client import DEFAULT_URL, Crossref

    environment = read_settings()
    return Crossref(environment.crossref_url or DEFAULT_URL, environment.contact_email, MemoryScratch())


def _attempt(job: Job, settings: LinkSettings, review: Review | None, catalog: Catalog | None) -> Outcome:
    try:
        return _link(job, settings, review, catalog)
    except Refusal as refusal:
        return Outcome(file=_shown(job.source), error=refusal.message, reason=refusal.code)
    except OSError as error:
        failed = (
            "It cannot be read" if error.filename == str(job.source) else f"{_shown(job.destination)} cannot be written"
        )
        return Outcome(file=_shown(job.source), error=f"{failed}: {error.strerror}.", reason="file-system")
    except Exception as error:
        return Outcome(
            file=_shown(job.source), error=f"Linking failed through a fault of ours: {error!r}.", reason="internal"
        )


def _link(job: Job, settings: LinkSettings, review: Review | None, catalog: Catalog | None) -> Outcome:
    with job.source.open("rb") as file:
        data = file.read(MAX_MANUSCRIPT_BYTES + 1)
    scan = scan_manuscript(open_manuscript, data, settings)
    graph, binding = scan.graph, Binding.of(hash_of(data), settings, scan.graph)
    decisions = review.decisions_on(binding) if review else ()
    amendments: dict[str, Amendment] = {}
    findings: list[Finding] = []
    if catalog:
        report = check_references(catalog, graph, settings)
        amendments = {
            ref_id: Amendment(doi=work.doi, title=work.title) for ref_id, work in report.resolved_works.items()
        }
        findings = report.findings
    linked = link_manuscript(scan, decisions, amendments=amendments, findings=findings)
    write_atomically(job.destination, linked.docx)
    return Outcome(
        file=_shown(job.source),
        output=_shown(job.destination),
        style=graph.style,
        link_count=linked.link_count,
        stat_counts=linked.stat_counts,
        file_hash=binding.file,
        scan_fingerprint=binding.fingerprint,
        decisions=decisions,
        not_checked=graph.not_checked,
        findings=(*findings, *graph.findings, *linked.findings),
        matches=graph.matches,
        targets=graph.targets,
        references=graph.references,
    )


def _shown(path: Path) -> str:
    return os.fsencode(path).decode(errors="replace")
