from attestary.commands.ports.work import Work
from attestary.commands.workspaces.members import add_member, remove_member
from attestary.domain.workspaces.roles import Role
from attestary.projections.accounts.accounts import account_by_email, known
from attestary.projections.cases.cases import case_membership


def invite(work: Work, case_id: str, *, email: str, role: Role) -> None:
    case_membership(work, case_id, work.caller.account_id, "admin")  # Before telling whether an account exists.
    work.caller.require_person()
    add_member(work, case_id, known(account_by_email(work, email)).id, role)


def remove_person(work: Work, case_id: str, account_id: str) -> None:
    case_membership(work, case_id, work.caller.account_id)
    work.caller.require_person()
    remove_member(work, case_id, account_id)
