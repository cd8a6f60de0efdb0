import secrets
from typing import NamedTuple

from attestary.commands.ports.work import Work
from attestary.commands.workspaces.workspaces import workspace_as
from attestary.domain.accounts.api_keys import KEY_PREFIX, ApiKeys
from attestary.domain.ids import new_id
from attestary.projections.accounts.api_keys import KeyRow, key_by_id
from attestary.projections.workspaces.members import current_workspace


class IssuedKey(NamedTuple):
    row: KeyRow
    key: str


def issue_key(work: Work, name: str | None, *, organisation: str | None = None) -> IssuedKey:
    key_id, key = new_id(), KEY_PREFIX + secrets.token_hex(24)
    _keys(work, organisation).issue(key_id, key, name, for_workspace=organisation is not None)
    row = key_by_id(work, key_id)
    assert row
    return IssuedKey(row, key)


def revoke_key(work: Work, key_id: str, *, organisation: str | None = None) -> None:
    _keys(work, organisation).revoke(key_id)


def _keys(work: Work, organisation: str | None) -> ApiKeys:
    """The caller's own, or an organisation's. An empty id names the caller's default organisation."""
    if organisation is None:
        return work.load(ApiKeys, work.caller.account_id)
    workspace_id = current_workspace(work, work.caller, organisation)
    workspace_as(work, workspace_id, "admin")
    return work.load(ApiKeys, workspace_id)
