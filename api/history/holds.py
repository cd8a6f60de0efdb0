from msgspec import Struct

from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.history import holds
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader
from attestary.projections.workspaces.holds import Hold, hold_on

route = Routes(DOCUMENTS, "History")


class NewHold(Struct):
    reason: str


@route("GET /workspaces/{id}/hold", allow=account_holder)
def get_legal_hold(reader: Reader, caller: Caller, workspace_id: str) -> Hold:
    """Whether a workspace is under a legal hold."""
    return hold_on(reader, caller, workspace_id)


@route("PUT /workspaces/{id}/hold", allow=account_holder)
def place_legal_hold(work: Work, workspace_id: str, body: NewHold) -> Hold:
    """Until its owner lifts it, nothing in the workspace or its documents can be erased, even by an operator."""
    return holds.place_hold(work, workspace_id, body.reason)


@route("DELETE /workspaces/{id}/hold", allow=account_holder, status=204)
def lift_legal_hold(work: Work, workspace_id: str) -> None:
    """Lifts a workspace's legal hold."""
    holds.lift_hold(work, workspace_id)
