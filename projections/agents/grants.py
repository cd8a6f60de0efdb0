from msgspec import Struct

from attestary.domain.agents.grant import (
    Grant,
    GrantApproved,
    GrantDenied,
    GrantRequested,
    Request,
    Scope,
    Status,
    TokenConfirmed,
    TokenDelivered,
    no_such_grant,
)
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.domain.log.read_model import Reader, Rows, read_model


class GrantRow(Struct, frozen=True):
    request: Request
    status: Status = "pending"
    scope: Scope | None = None
    approver_id: str = ""


@read_model(GrantRow)
def grants(
    rows: Rows[GrantRow], event: GrantRequested | GrantApproved | GrantDenied | TokenDelivered | TokenConfirmed
) -> None:
    match event:
        case GrantRequested():
            rows.put(GrantRow(event.request))
        case GrantApproved():
            rows.update(status="approved", scope=event.consent.scope, approver_id=event.consent.account_id)
        case GrantDenied():
            rows.update(status="denied", scope=None)
        case TokenDelivered():
            rows.update(status="delivered")
        case TokenConfirmed():
            rows.update(status="claimed")


def grant_by_id(reader: Reader, grant_id: str) -> GrantRow:
    if row := reader.get(grants, Grant.stream(SYSTEM_TRAIL, grant_id)):
        return row
    raise no_such_grant()
