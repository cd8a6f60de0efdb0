from attestary.commands.ports.work import Work
from attestary.domain.agents.agents import Agents


def label_agent(work: Work, agent_id: str, alias: str | None) -> None:
    work.load(Agents, work.caller.account_id).label(agent_id, alias)


def revoke_agent(work: Work, agent_id: str) -> None:
    work.load(Agents, work.caller.account_id).revoke(agent_id)
