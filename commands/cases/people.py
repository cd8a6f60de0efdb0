from attestary.commands.ports.work import Work
from attestary.commands.workspaces.invites import send_invite
from attestary.commands.workspaces.members import add_named_member, remove_member
from attestary.domain.workspaces.roles import Role
from attestary.projections.cases.cases import case_membership
from attestary.projections.workspaces.invites import InviteRow


def add_person(work: Work, case_id: str, *, email: str, role: Role, verified_only: bool) -> None:
    _require_person_on(work, case_id, "admin")
    add_named_member(work, case_id, account_id=None, email=email, role=role, verified_only=verified_only)


def invite_person(work: Work, case_id: str, *, email: str, role: Role) -> InviteRow:
    _require_person_on(work, case_id, "admin")
    return send_invite(work, case_id, email=email, role=role)


def remove_person(work: Work, case_id: str, account_id: str) -> None:
    _require_person_on(work, case_id, "viewer")
    remove_member(work, case_id, account_id)


def _require_person_on(work: Work, case_id: str, needed: Role) -> None:
    case_membership(work, case_id, work.caller.account_id, needed)
    work.caller.require_person()
