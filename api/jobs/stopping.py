"""A rollback also stops what the actor has queued, or a job would redo the actor's work afterwards."""

from collections.abc import Collection
from contextlib import nullcontext

from attestary.commands.jobs.jobs import job_to_change
from attestary.commands.ports.work import Work
from attestary.commands.trails.rollback import Obstacle
from attestary.domain.errors import Forbidden, Invalid, NotFound
from attestary.domain.jobs.job import Job
from attestary.domain.log.read_model import Reader
from attestary.projections.jobs.jobs import JobRow, jobs


def unfinished_jobs(reader: Reader, trails: Collection[str], actor: str, since: str) -> list[JobRow]:
    rows = reader.find(jobs, {"trail IN": trails, "status IN": ("pending", "processing")}, "created_at")
    return [row for row in rows if row.requester.caller.actor == actor and row.created_at >= since]


def cancel_jobs(work: Work, rows: list[JobRow], is_rehearsal: bool) -> tuple[list[str], list[Obstacle]]:
    """Gives the jobs that were cancelled, and for each of the others the change that queued it."""
    cancelled, obstacles = [], []
    for trail in sorted({row.trail for row in rows}):
        work.lock(trail)
    with work.rehearsal() if is_rehearsal else nullcontext():
        for row in rows:
            try:
                with work.another_change() as one:
                    job_to_change(one, row.trail, row.id, row.requester).cancel()
            except (Forbidden, Invalid, NotFound) as refusal:
                if queued := work.stream_header(Job.stream(row.trail, row.id), 1):
                    obstacles.append(Obstacle(queued.change, f"Its job {row.id} goes on. {refusal.message}"))
            else:
                cancelled.append(row.id)
    return cancelled, obstacles
