"""API keys, with what each has done."""

from typing import NamedTuple

from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader
from attestary.projections.accounts.api_keys import KeyRow, keys_of
from attestary.projections.linking.jobs import key_usage
from attestary.projections.workspaces.members import current_workspace


class UsedKey(NamedTuple):
    key: KeyRow
    last_used_at: str | None
    documents: int


def personal_keys(reader: Reader, caller: Caller) -> list[UsedKey]:
    return _used_keys(reader, caller.account_id, include_inactive=True)


def organisation_keys(reader: Reader, caller: Caller, named_workspace: str, *, include_inactive: bool) -> list[UsedKey]:
    owner_id = current_workspace(reader, caller, named_workspace, "admin")
    return _used_keys(reader, owner_id, include_inactive=include_inactive)


def _used_keys(reader: Reader, owner_id: str, *, include_inactive: bool) -> list[UsedKey]:
    keys = [key for key in keys_of(reader, owner_id) if key.is_active or include_inactive]
    return [UsedKey(key, *key_usage(reader, key.id)) for key in keys]
