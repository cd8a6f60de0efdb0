from typing import Literal

from attestary.api.cases.wire import CASE, Wire
from attestary.api.http.contracts import CASES
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.ports.work import Work
from attestary.commands.workspaces.members import add_member, remove_member
from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader
from attestary.domain.workspaces.roles import Role
from attestary.projections.accounts.accounts import account_by_email, known, name_of
from attestary.projections.cases.cases import case_membership
from attestary.projections.workspaces.members import members_of

_ROLES: dict[str, Role] = {"counsel": "editor", "reader": "viewer"}
_TITLES = {role: title for title, role in _ROLES.items()}

route = Routes(CASES, "Cases")


class Invitation(Wire):
    email: str
    role: Literal["counsel", "reader"]


class Person(Wire):
    id: str
    name: str
    role: str
    you: bool = False


@route(f"POST {CASE}/people", allow=account_holder, status=201)
def invite_to_case(work: Work, case_id: str, body: Invitation) -> list[Person]:
    """Counsel can change the case; a reader cannot, and sees no private notes. The person must have an account."""
    case_membership(work, case_id, work.caller.account_id, "admin")
    work.caller.require_person()
    add_member(work, case_id, known(account_by_email(work, body.email)).id, _ROLES[body.role])
    return people_of(work, work, work.caller, case_id)


@route(f"DELETE {CASE}/people/{{userId}}", allow=account_holder, status=204)
def remove_from_case(work: Work, case_id: str, account_id: str) -> None:
    case_membership(work, case_id, work.caller.account_id)
    work.caller.require_person()
    remove_member(work, case_id, account_id)


def people_of(state: Reader, today: Reader, caller: Caller, case_id: str) -> list[Person]:
    rows = sorted(members_of(state, case_id), key=lambda row: (row.role != "owner", row.account_id))
    return [
        Person(one, name_of(today, one), _TITLES.get(role, role), you=one == caller.account_id)
        for one, role in ((row.account_id, row.role) for row in rows)
    ]
