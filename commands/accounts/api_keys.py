import secrets
from typing import NamedTuple

from attestary.commands.ports.work import Work
from attestary.commands.workspaces.workspaces import workspace_as
from attestary.domain.accounts.api_keys import KEY_PREFIX, ApiKeys
from attestary.domain.ids import new_id


class IssuedKey(NamedTuple):
    id: str
    key: str


def issue_key(work: Work, name: str | None, workspace_id: str | None = None) -> IssuedKey:
    issued = IssuedKey(new_id(), KEY_PREFIX + secrets.token_hex(24))
    _keys(work, workspace_id).issue(issued.id, issued.key, name, for_workspace=workspace_id is not None)
    return issued


def revoke_key(work: Work, key_id: str, workspace_id: str | None = None) -> None:
    _keys(work, workspace_id).revoke(key_id)


def _keys(work: Work, workspace_id: str | None) -> ApiKeys:
    if workspace_id is None:
        return work.load(ApiKeys, work.caller.account_id)
    workspace_as(work, workspace_id, "admin")
    return work.load(ApiKeys, workspace_id)
