from attestary.commands.ports.work import Work
from attestary.commands.workspaces.workspaces import workspace_as
from attestary.domain.workspaces.roles import Role
from attestary.projections.accounts.accounts import named_account


def change_role(work: Work, workspace_id: str, account_id: str, role: Role) -> None:
    workspace_as(work, workspace_id, "admin").change_role(account_id, role)


def remove_member(work: Work, workspace_id: str, account_id: str) -> None:
    is_leaving = account_id == work.caller.account_id
    workspace_as(work, workspace_id, "viewer" if is_leaving else "admin").remove_member(account_id)


def offer_ownership(work: Work, workspace_id: str, account_id: str) -> None:
    workspace_as(work, workspace_id, "owner").offer_ownership(account_id)


def accept_ownership(work: Work, workspace_id: str) -> None:
    workspace_as(work, workspace_id, "viewer").accept_ownership(work.caller.account_id)


def add_named_member(
    work: Work, workspace_id: str, *, account_id: str | None, email: str | None, role: Role, verified_only: bool
) -> str:
    """Gives the account's id."""
    workspace = workspace_as(work, workspace_id, "admin")  # Before telling whether an account exists.
    account = named_account(work, account_id, email, verified_only=verified_only)
    workspace.add_member(account.id, role)
    return account.id
