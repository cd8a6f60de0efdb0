from msgspec import Struct

from attestary.domain.accounts.caller import Caller
from attestary.domain.history.custody import Custody, HoldLifted, HoldPlaced
from attestary.domain.log.read_model import Reader, Rows, read_model
from attestary.projections.workspaces.members import require_member, sees_private_in


class HoldRow(Struct, frozen=True):
    reason: str
    since: str


class Hold(Struct):
    held: bool
    reason: str | None = None  # Withheld from viewers and agents.
    since: str | None = None


@read_model(HoldRow)
def legal_holds(rows: Rows[HoldRow], event: HoldPlaced | HoldLifted) -> None:
    if isinstance(event, HoldLifted):
        rows.delete()
    else:
        earlier = rows.get()
        rows.put(HoldRow(event.reason, earlier.since if earlier else event.header.time))


def is_held(reader: Reader, workspace_id: str) -> bool:
    return reader.get(legal_holds, Custody.stream(workspace_id)) is not None


def hold_on(reader: Reader, caller: Caller, workspace_id: str) -> Hold:
    require_member(reader, workspace_id, caller.account_id)
    if (row := reader.get(legal_holds, Custody.stream(workspace_id))) is None:
        return Hold(held=False)
    return Hold(
        held=True, reason=row.reason if sees_private_in(reader, caller, workspace_id) else None, since=row.since
    )
