from msgspec import Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.fields import Moment, moment_text
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.replies import as_it_is
from attestary.commands.trails import rollback
from attestary.commands.trails.rollback import Preview, Rollback

route = Routes(DOCUMENTS, "Trails")


class RollbackRequest(Struct, rename="camel"):
    actor: str
    since: Moment | None = None
    dry_run: bool = False
    preview: Preview | None = None


@route("POST /trails/{id}/rollback", allow=account_holder)
def roll_back_actor(call: Call, trail: str, body: RollbackRequest) -> Rollback:
    """Undoes what one actor did, and keeps the work of others. A dry run does the same and commits nothing.

    Send a dry run's reply as `preview`, and it does exactly what that showed, or refuses with a 409.
    On a workspace it covers the workspace's documents. On your account, it covers your agent or key everywhere.
    """
    since = moment_text(body.since) if body.since else ""
    return call.run(
        lambda context: rollback.roll_back_actor(
            context,
            trail,
            actor=body.actor,
            since=since,
            dry_run=body.dry_run,
            preview=body.preview,
            rights=call.services.undo_rights,
        ),
        reply=as_it_is,
    )
