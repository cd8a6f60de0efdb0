from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.trails.wire import Undo, undo_response
from attestary.commands.trails.undo import undo_in_trail

route = Routes(DOCUMENTS, "Trails")


@route("POST /trails/{id}/changes/{change}/undo", allow=account_holder)
def undo_trail_change(call: Call, trail: str, change: str) -> Undo:
    """Appends the inverse of a change. A later change that collides with it is named in a 409, as `blockedBy`."""
    return call.run(
        lambda context: undo_in_trail(context, trail, change, rights=call.services.undo_rights), reply=undo_response
    )
