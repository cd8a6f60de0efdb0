from attestary.domain.log.read_model import Reader
from attestary.projections.accounts.accounts import name_of
from attestary.projections.accounts.api_keys import key_by_id, keys_of
from attestary.projections.agents.agents import agent_by_id, agents_of


def actor_name(reader: Reader, actor: str) -> str:
    kind, _, actor_id = actor.partition(":")
    match kind:
        case "user":
            return name_of(reader, actor_id)
        case "agent":
            row = agent_by_id(reader, actor_id)
            return row.agent.name if row else "an erased agent"
        case "key":
            key = key_by_id(reader, actor_id)
            return key.name if key else "an erased key"
    return kind


def actors_of(reader: Reader, account_id: str) -> list[str]:
    """The person, and every key and agent that has acted for them."""
    keys = [f"key:{key.id}" for key in keys_of(reader, account_id)]
    return [f"user:{account_id}", *keys, *(f"agent:{agent.id}" for agent in agents_of(reader, account_id))]


def account_behind(reader: Reader, actor: str) -> str:
    """The account that a person, a key or an agent acted for."""
    kind, _, actor_id = actor.partition(":")
    if kind == "key" and (key := key_by_id(reader, actor_id)):
        return key.owner_id
    if kind == "agent" and (agent := agent_by_id(reader, actor_id)):
        return agent.account_id
    return actor_id if kind == "user" else actor
