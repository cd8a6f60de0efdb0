from dataclasses import field

from msgspec import Struct

from attestary.domain.agents.grant import Scope
from attestary.domain.errors import NotFound
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event

TOKEN_PREFIX = "sjc_agent_"


class Agent(Struct, frozen=True):
    id: str
    name: str
    entity_id: str
    scope: Scope
    alias: str | None
    token_prefix: str
    expires_at: str | None


class AgentConnected(Event):
    """Its secret is the token's hash."""

    TOPIC = "agents.connected"
    TEXT = "Connected the agent “{agent.name}”, which may {agent.scope}"
    agent: Agent

    def apply(self, agents: "Agents") -> None:
        agents.live[self.agent.id] = self.agent


class AgentLabelled(Event):
    TOPIC = "agents.labelled"
    TEXT = "Changed the label of the agent “{name}”"
    agent_id: str
    name: str
    alias: str | None


class AgentRevoked(Event):
    TOPIC = "agents.revoked"
    TEXT = "Revoked the agent “{name}”"
    ENDS_CREDENTIALS = True
    agent_id: str
    name: str

    def apply(self, agents: "Agents") -> None:
        del agents.live[self.agent_id]


class Agents(Aggregate):
    """The agents that may act for one account."""

    KIND = "agents"

    live: dict[str, Agent] = field(default_factory=dict)

    def connect(self, agent: Agent, token_hash: str) -> None:
        for earlier in [one for one in self.live.values() if one.entity_id == agent.entity_id]:
            self.revoke(earlier.id)
        self.record(AgentConnected(agent), token_hash)

    def label(self, agent_id: str, alias: str | None) -> None:
        self.record(AgentLabelled(agent_id, self._name(agent_id), alias))

    def revoke(self, agent_id: str) -> None:
        self.record(AgentRevoked(agent_id, self._name(agent_id)))

    def _name(self, agent_id: str) -> str:
        if agent_id not in self.live:
            raise NotFound("agent_not_found", "You have no live agent token with this id.")
        return self.live[agent_id].name
