from attestary.domain.log.read_model import Reader
from attestary.projections.accounts.accounts import name_of
from attestary.projections.accounts.api_keys import key_by_id
from attestary.projections.agents.agents import agent_by_id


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
