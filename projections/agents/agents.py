from msgspec import Struct

from attestary.domain.accounts.api_keys import token_hash
from attestary.domain.agents.agents import Agent, AgentConnected, AgentLabelled, AgentRevoked, Agents
from attestary.domain.log.read_model import Reader, Rows, read_model


class AgentRow(Struct, frozen=True):
    id: str
    account_id: str
    hash: str
    agent: Agent
    alias: str | None
    created_at: str
    is_revoked: bool = False

    def is_live(self, now: str) -> bool:
        return not self.is_revoked and (self.agent.expires_at is None or now < self.agent.expires_at)


@read_model(AgentRow, ("hash",), ("id",))
def agents(rows: Rows[AgentRow], event: AgentConnected | AgentLabelled | AgentRevoked) -> None:
    match event:
        case AgentConnected(agent):
            header = event.header
            rows.put(
                AgentRow(
                    id=agent.id,
                    account_id=header.trail,
                    hash=event.secret or "",
                    agent=agent,
                    alias=agent.alias,
                    created_at=header.time,
                ),
                agent.id,
            )
        case AgentLabelled():
            rows.update(event.agent_id, alias=event.alias)
        case AgentRevoked():
            rows.update(event.agent_id, is_revoked=True)


def agents_of(reader: Reader, account_id: str) -> list[AgentRow]:
    return sorted(reader.find(agents, {"stream": Agents.stream(account_id)}), key=lambda row: row.created_at)[::-1]


def agent_by_token(reader: Reader, token: str) -> AgentRow | None:
    return next(iter(reader.find(agents, {"hash": token_hash(token)})), None)


def agent_by_id(reader: Reader, agent_id: str) -> AgentRow | None:
    return next(iter(reader.find(agents, {"id": agent_id})), None)


def live_agents_of(reader: Reader, account_id: str, now: str) -> list[AgentRow]:
    return [row for row in agents_of(reader, account_id) if row.is_live(now)]
