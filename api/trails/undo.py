from msgspec import Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.ports.work import Work
from attestary.commands.trails.undo import undo_change
from attestary.projections.trails.trails import require_readable

route = Routes(DOCUMENTS, "Trails")


class Undo(Struct):
    change: str  # Undo this one to redo.
    undone: str
    kept: list[str]


@route("POST /trails/{id}/changes/{change}/undo", allow=account_holder)
def undo_trail_change(call: Call, work: Work, trail: str, change: str) -> Undo:
    """Appends the inverse of a change. A later change that collides with it is named in a 409, as `blockedBy`."""
    require_readable(work, work.caller, trail)
    return Undo(work.change, *undo_change(work, call.services.undo_rights, trail, change))
