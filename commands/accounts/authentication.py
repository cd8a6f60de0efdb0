"""Turns a credential into a caller."""

from attestary.commands.accounts.registration import register
from attestary.commands.agents.last_use import AgentUse
from attestary.commands.ports.credentials import Tokens
from attestary.commands.ports.store import Store
from attestary.commands.ports.work import Work
from attestary.domain.accounts.api_keys import KEY_PREFIX
from attestary.domain.accounts.caller import SYSTEM, Caller, person
from attestary.domain.agents.agents import TOKEN_PREFIX
from attestary.domain.errors import Unauthenticated
from attestary.domain.ids import new_id
from attestary.domain.log.read_model import Reader
from attestary.domain.times import now_text
from attestary.projections.accounts.accounts import account_by_email, account_by_id, is_active
from attestary.projections.accounts.api_keys import KeyRow, key_by_id, live_key
from attestary.projections.accounts.sessions import is_signed_in
from attestary.projections.agents.agents import AgentRow, agent_by_id, agent_by_token
from attestary.projections.workspaces.workspaces import workspace_by_id


def token_holder(reader: Reader, token: str, *, tokens: Tokens, agent_use: AgentUse) -> Caller:
    if token.startswith(KEY_PREFIX):
        return _key_holder(reader, token)
    if token.startswith(TOKEN_PREFIX):
        agent = _agent(reader, token)
        agent_use.note(agent.id)
        return agent
    return session_holder(reader, token, tokens=tokens)


def session_holder(reader: Reader, token: str, *, tokens: Tokens) -> Caller:
    claims = tokens.read("access", token)
    caller = person(claims["sub"], claims["sid"])
    require_valid_credential(reader, caller)
    return caller


def require_valid_credential(reader: Reader, caller: Caller) -> None:
    """Refuses a caller whose session, key or agent has ended since they proved who they are."""
    if caller.session_id:
        if not is_signed_in(reader, caller.account_id, caller.session_id):
            raise Unauthenticated("session_ended", "This session has ended. Sign in again.")
    elif caller.kind == "key":
        _require_live_key(reader, key_by_id(reader, caller.id))
    elif caller.kind == "agent":
        _require_live_agent(reader, agent_by_id(reader, caller.id))
    elif caller.kind == "user" and not is_active(reader, caller.account_id):
        raise Unauthenticated("account_inactive", "This account is suspended or erased.")


def require_unrevoked(work: Work, caller: Caller) -> None:
    """What every transaction begins with. Someone who is still signing up or in has no credential to check yet."""
    if caller.session_id or caller.kind in ("key", "agent"):
        require_valid_credential(work, caller)


def development_caller(store: Store, name: str, *, credits: int) -> Caller:
    """The account that has this id or address. Any other name gets an account of its own."""
    email = name if "@" in name else f"{name.replace(':', '.')}@dev.invalid"
    if account := account_by_id(store.reader, name) or account_by_email(store.reader, email):
        return person(account.id)

    def create(work: Work) -> str:
        if existing := account_by_email(work, email):
            return existing.id
        account_id = new_id()
        register(work, account_id, email=email, name=name, password_hash=None, status="active", credits=credits)
        return account_id

    return person(store.change(SYSTEM, create))


def _agent(reader: Reader, token: str) -> Caller:
    row = _require_live_agent(reader, agent_by_token(reader, token))
    return Caller("agent", row.id, row.account_id, reads_only=row.agent.scope == "read")


def _key_holder(reader: Reader, token: str) -> Caller:
    key = _require_live_key(reader, live_key(reader, token))
    return (
        Caller("key", key.id, workspace_id=key.owner_id) if key.for_workspace else Caller("key", key.id, key.owner_id)
    )


def _require_live_agent(reader: Reader, row: AgentRow | None) -> AgentRow:
    if not (row and row.is_live(now_text()) and is_active(reader, row.account_id)):
        raise Unauthenticated("invalid_token", "This agent token is unknown, unconfirmed, expired or revoked.")
    return row


def _require_live_key(reader: Reader, key: KeyRow | None) -> KeyRow:
    if not (key and key.is_active and _has_active_owner(reader, key)):
        raise Unauthenticated("invalid_key", "This API key is unknown or revoked, or its owner is suspended.")
    return key


def _has_active_owner(reader: Reader, key: KeyRow) -> bool:
    if not key.for_workspace:
        return is_active(reader, key.owner_id)
    workspace = workspace_by_id(reader, key.owner_id)
    return workspace is not None and not workspace.is_deleted and is_active(reader, workspace.owner_id)
