from msgspec import UNSET, Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.paging import Moment, moment_text
from attestary.api.http.policies import account_holder
from attestary.api.jobs.stopping import cancel_jobs, unfinished_jobs
from attestary.api.trails.reach import trails_within
from attestary.commands.ports.work import Work
from attestary.commands.trails.rollback import Rollback, changes_by, roll_back
from attestary.domain.errors import Forbidden, Invalid
from attestary.domain.log.header import Header
from attestary.domain.log.read_model import Reader
from attestary.projections.jobs.jobs import JobRow
from attestary.projections.trails.actors import actors_of
from attestary.projections.trails.trails import require_readable

route = Routes(DOCUMENTS, "Trails")


class RollbackOrder(Struct, rename="camel"):
    actor: str
    since: Moment | None = None
    dry_run: bool = False


@route("POST /trails/{id}/rollback", allow=account_holder)
def roll_back_actor(call: Call, trail: str, body: RollbackOrder) -> Rollback:
    """Undoes what one actor did, and keeps the work of others. A dry run does the same and commits nothing.

    On a workspace it covers the workspace's documents. On your account, it covers your agent or key everywhere.
    """
    caller, since = call.caller, moment_text(body.since) if body.since else ""

    def find(reader: Reader) -> tuple[list[Header], list[JobRow]]:
        require_readable(reader, caller, trail)
        if caller.kind == "agent":
            raise Forbidden("person_required", "An agent cannot roll back. It can undo its changes one by one.")
        if body.actor.partition(":")[0] not in ("user", "key", "agent", "system", "anonymous"):
            raise Invalid("invalid_actor", "Name the actor as its events do: user:, key: or agent:, and an id.")
        if trail != caller.account_id:
            trails = [trail, *trails_within(call.services, reader, trail, readable_by=caller)]
        elif body.actor in actors_of(reader, caller.account_id):
            trails = reader.trails_written_by(body.actor)
        else:
            raise Forbidden("not_your_actor", "On your account's trail, the actor must be you, your key or your agent.")
        return changes_by(reader, trails, body.actor, since), unfinished_jobs(reader, trails, body.actor, since)

    changes, queued = call.read(find)

    def step(work: Work) -> Rollback:
        cancelled, obstacles = cancel_jobs(work, queued, body.dry_run)
        outcome = roll_back(work, call.services.undo_rights, changes, body.dry_run)
        outcome.cancelled_jobs = cancelled or UNSET
        outcome.conflicts += obstacles
        return outcome

    return call.commit(step)
