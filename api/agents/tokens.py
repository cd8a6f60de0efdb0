from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import CASES
from attestary.api.http.operation import Routes
from attestary.api.http.policies import signed_in
from attestary.commands.agents.agents import label_agent, revoke_agent
from attestary.commands.ports.work import Work
from attestary.domain.agents.grant import Scope
from attestary.domain.log.read_model import Reader
from attestary.domain.times import now_text
from attestary.projections.agents.agents import live_agents_of

route = Routes(CASES, "Agents")


class Label(Struct):
    alias: Annotated[str, Meta(max_length=64)] | None = None

    @property
    def label(self) -> str | None:
        return (self.alias or "").strip() or None


class AgentToken(Struct, rename="camel"):
    id: str  # Its changes have the actor `agent:` plus this.
    name: str
    alias: str | None
    entity_id: str
    scope: Scope
    token_prefix: str
    created_at: str
    last_used_at: str | None
    expires_at: str | None


@route("GET /api/auth/agent-tokens", allow=signed_in)
def list_agent_tokens(call: Call, reader: Reader) -> list[AgentToken]:
    """The agents that the caller has connected."""
    return [
        AgentToken(
            id=row.id,
            name=row.agent.name,
            alias=row.alias,
            entity_id=row.agent.entity_id,
            scope=row.agent.scope,
            token_prefix=row.agent.token_prefix,
            created_at=row.created_at,
            last_used_at=call.services.agent_use.last(row.id),
            expires_at=row.agent.expires_at,
        )
        for row in live_agents_of(reader, call.caller.account_id, now_text())
    ]


@route("PATCH /api/auth/agent-tokens/{tokenId}", allow=signed_in, status=204)
def label_agent_token(work: Work, agent_id: str, body: Label) -> None:
    """Gives an agent a label of the caller's choice."""
    label_agent(work, agent_id, body.label)


@route("DELETE /api/auth/agent-tokens/{tokenId}", allow=signed_in, status=204)
def revoke_agent_token(work: Work, agent_id: str) -> None:
    """Disconnects an agent: its token stops working."""
    revoke_agent(work, agent_id)
