from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import HYPERLINKER
from attestary.api.http.operation import Routes
from attestary.api.http.policies import signed_in
from attestary.api.http.replies import Ok
from attestary.api.workspaces.current import current_workspace
from attestary.commands.accounts.api_keys import IssuedKey, issue_key, revoke_key
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import Malformed, NotFound
from attestary.domain.log.read_model import Reader
from attestary.projections.accounts.api_keys import key_by_id, keys_of
from attestary.projections.billing.credits import balance_of
from attestary.projections.linking.jobs import key_usage

route = Routes(HYPERLINKER, "API keys")


class KeyName(Struct):
    name: Annotated[str, Meta(max_length=100)] | None = None


class KeyInQuery(Struct):
    id: str


class KeyInBody(Struct):
    key_id: str


class KeyFilter(Struct):
    include_inactive: bool = False


class KeyFacts(Struct):
    id: str
    name: str
    prefix: str
    key_prefix: str
    created_at: str


class Key(KeyFacts):
    is_active: bool
    last_used_at: str | None
    total_docs_processed: int
    expires_at: None = None


class Keys(Struct):
    keys: list[Key]


class NewOrgKey(KeyFacts):
    key: str


class NewKey(NewOrgKey):
    api_credits: int
    trial_credits_granted: int = 0  # Sign-up gives the credits, so making keys earns none.


class Revoked(Ok):
    success: bool = True


@route("GET /api-keys", allow=signed_in)
def list_api_keys(reader: Reader, caller: Caller) -> Keys:
    return _keys(reader, caller.account_id, include_inactive=True)


@route("POST /api-keys", allow=signed_in, status=201)
def create_api_key(work: Work, body: KeyName) -> NewKey:
    """The key itself is shown only here."""
    issued = issue_key(work, body.name)
    return NewKey(*_facts(work, issued), api_credits=balance_of(work, work.caller.account_id).balance)


@route("DELETE /api-keys", allow=signed_in)
def revoke_api_key(work: Work, query: KeyInQuery) -> Revoked:
    revoke_key(work, query.id)
    return Revoked()


@route("GET /org-keys", allow=signed_in)
def list_org_keys(call: Call, reader: Reader, query: KeyFilter) -> Keys:
    return _keys(reader, current_workspace(call, reader, "admin"), query.include_inactive)


@route("POST /org-keys", allow=signed_in, status=201)
def create_org_key(call: Call, work: Work, body: KeyName) -> NewOrgKey:
    """The workspace's owner pays for what the key does."""
    return NewOrgKey(*_facts(work, issue_key(work, body.name, current_workspace(call, work))))


@route("DELETE /org-keys", allow=signed_in)
def revoke_org_key(call: Call, work: Work, body: KeyInBody) -> Revoked:
    try:
        revoke_key(work, body.key_id, current_workspace(call, work))
    except NotFound as refusal:
        raise Malformed(refusal.code, refusal.message) from None  # The contract has no 404 here.
    return Revoked()


def _facts(reader: Reader, issued: IssuedKey) -> tuple[str, str, str, str, str, str]:
    row = key_by_id(reader, issued.id)
    assert row
    return row.id, row.name, row.prefix, row.prefix, row.created_at, issued.key


def _keys(reader: Reader, owner_id: str, include_inactive: bool) -> Keys:
    return Keys(
        [
            Key(row.id, row.name, row.prefix, row.prefix, row.created_at, row.is_active, *key_usage(reader, row.id))
            for row in keys_of(reader, owner_id)
            if row.is_active or include_inactive
        ]
    )
