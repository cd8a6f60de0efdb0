import secrets
from datetime import timedelta
from typing import NamedTuple

from attestary.commands.ports.work import Work
from attestary.domain.agents.agents import TOKEN_PREFIX, Agent, Agents
from attestary.domain.agents.clients import Callback
from attestary.domain.agents.grant import Consent, Grant, Request, Scope
from attestary.domain.ids import new_id
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.domain.times import shifted


class Asked(NamedTuple):
    id: str
    secret: str
    request: Request


class Delivery(NamedTuple):
    token: str
    name: str
    scope: Scope


def ask_for_grant(work: Work, name: str, entity_id: str, scope: Scope, callback: Callback | None = None) -> Asked:
    grant_id, secret = secrets.token_hex(16), secrets.token_urlsafe(32)
    return Asked(grant_id, secret, _grant(work, grant_id).ask(name, entity_id, scope, secret, work.now, callback))


def approve_grant(work: Work, grant_id: str, scope: Scope | None, alias: str | None, life: timedelta | None) -> None:
    grant, expires_at = _grant(work, grant_id), shifted(work.now, life) if life else None
    grant.approve(
        Consent(
            account_id=work.caller.account_id,
            scope=scope or grant.asked().scope,
            alias=alias,
            token_expires_at=expires_at,
        ),
        work.now,
    )


def deny_grant(work: Work, grant_id: str) -> None:
    _grant(work, grant_id).deny(work.caller.account_id)


def claim_token(work: Work, grant_id: str, secret: str) -> Delivery | None:
    grant, token = _grant(work, grant_id), _new_token()
    consent = grant.deliver(secret, token, work.now)
    return Delivery(token, grant.asked().name, consent.scope) if consent else None


def confirm_token(work: Work, grant_id: str, token: str) -> None:
    grant = _grant(work, grant_id)
    if consent := grant.confirm(token, work.now):
        _connect(work, grant, consent, token)


def exchange_grant(work: Work, grant_id: str) -> tuple[str, Consent]:
    """Gives the token. The caller has checked the code."""
    grant, token = _grant(work, grant_id), _new_token()
    consent = grant.exchange(token, work.now)
    _connect(work, grant, consent, token)
    return token, consent


def _connect(work: Work, grant: Grant, consent: Consent, token: str) -> None:
    request = grant.asked()
    agent = Agent(
        id=new_id(),
        name=request.name,
        entity_id=request.entity_id,
        scope=consent.scope,
        alias=consent.alias,
        token_prefix=token[: len(TOKEN_PREFIX) + 6],
        expires_at=consent.token_expires_at,
    )
    work.load(Agents, consent.account_id).connect(agent, grant.token_hash)


def _new_token() -> str:
    return TOKEN_PREFIX + secrets.token_hex(24)


def _grant(work: Work, grant_id: str) -> Grant:
    return work.load(Grant, SYSTEM_TRAIL, grant_id)
