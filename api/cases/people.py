from typing import Literal

from attestary.api.cases.wire import CASE, Wire
from attestary.api.http.call import Call
from attestary.api.http.contracts import CASES
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.workspaces.wire import INVITES, Invite, invite_response
from attestary.commands.cases.people import add_person, invite_person, remove_person
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.workspaces.roles import Role
from attestary.projections.cases.views import CaseMember, case_people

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
def invite_to_case(call: Call, work: Work, case_id: str, body: Invitation) -> list[Person]:
    """Counsel can change the case; a reader cannot, and sees no private notes. The person must have an account."""
    add_person(
        work, case_id, email=body.email, role=_ROLES[body.role], verified_only=call.services.settings.verify_email
    )
    return people_response(case_people(work, case_id), work.caller)


@route(f"POST {CASE}/invites", allow=account_holder, status=201, limit=INVITES)
def send_case_invite(call: Call, work: Work, case_id: str, body: Invitation) -> Invite:
    """Mails a link to an address, which need have no account. List and revoke invites as a workspace's."""
    return invite_response(call, invite_person(work, case_id, email=body.email, role=_ROLES[body.role]))


@route(f"DELETE {CASE}/people/{{userId}}", allow=account_holder, status=204)
def remove_from_case(work: Work, case_id: str, account_id: str) -> None:
    """Takes a person off a case."""
    remove_person(work, case_id, account_id)


def people_response(people: list[CaseMember], caller: Caller) -> list[Person]:
    return [
        Person(
            id=one.account_id,
            name=one.name,
            role=_TITLES.get(one.role, one.role),
            you=one.account_id == caller.account_id,
        )
        for one in people
    ]
