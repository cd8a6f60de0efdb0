from typing import Annotated

from msgspec import Meta, Struct
from msgspec.structs import asdict

from attestary.api.http.call import Call
from attestary.api.http.contracts import HYPERLINKER
from attestary.api.http.operation import Routes
from attestary.api.http.policies import signed_in
from attestary.api.http.replies import Ok
from attestary.commands.accounts.api_keys import IssuedKey, issue_key, revoke_key
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import Malformed, NotFound
from attestary.domain.log.read_model import Reader
from attestary.projections.billing.credits import balance_of
from attestary.projections.linking.keys import UsedKey, organisation_keys, personal_keys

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
    """The caller's own keys, without their secrets."""
    return _keys_response(personal_keys(reader, caller))


@route("POST /api-keys", allow=signed_in, status=201)
def create_api_key(work: Work, body: KeyName) -> NewKey:
    """The key itself is shown only here."""
    issued = _new_key_response(issue_key(work, body.name))
    return NewKey(**asdict(issued), api_credits=balance_of(work, work.caller.account_id).balance)


@route("DELETE /api-keys", allow=signed_in)
def revoke_api_key(work: Work, query: KeyInQuery) -> Revoked:
    """Ends one of the caller's own keys."""
    revoke_key(work, query.id)
    return Revoked()


@route("GET /org-keys", allow=signed_in)
def list_org_keys(call: Call, reader: Reader, query: KeyFilter) -> Keys:
    """The organisation's keys, without their secrets."""
    return _keys_response(
        organisation_keys(reader, call.caller, call.workspace_id, include_inactive=query.include_inactive)
    )


@route("POST /org-keys", allow=signed_in, status=201)
def create_org_key(call: Call, work: Work, body: KeyName) -> NewOrgKey:
    """The workspace's owner pays for what the key does."""
    return _new_key_response(issue_key(work, body.name, organisation=call.workspace_id))


@route("DELETE /org-keys", allow=signed_in)
def revoke_org_key(call: Call, work: Work, body: KeyInBody) -> Revoked:
    """Ends one of the organisation's keys."""
    try:
        revoke_key(work, body.key_id, organisation=call.workspace_id)
    except NotFound as refusal:
        raise Malformed(refusal.code, refusal.message) from None  # The contract has no 404 here.
    return Revoked()


def _new_key_response(issued: IssuedKey) -> NewOrgKey:
    row = issued.row
    return NewOrgKey(
        id=row.id, name=row.name, prefix=row.prefix, key_prefix=row.prefix, created_at=row.created_at, key=issued.key
    )


def _keys_response(found: list[UsedKey]) -> Keys:
    return Keys(
        [
            Key(
                id=row.id,
                name=row.name,
                prefix=row.prefix,
                key_prefix=row.prefix,
                created_at=row.created_at,
                is_active=row.is_active,
                last_used_at=last_used_at,
                total_docs_processed=documents,
            )
            for row, last_used_at, documents in found
        ]
    )
