from attestary.commands.ports.scratch import Scratch
from attestary.domain.times import now_text

KEPT_SECONDS = 400 * 24 * 3600
_MINUTE = len("2000-01-01T00:00")


class AgentUse:
    """When each agent's token was last used, to the minute. A read is no event, so this is a short-lived record."""

    def __init__(self, scratch: Scratch) -> None:
        self._scratch = scratch
        self._noted: dict[str, str] = {}

    def note(self, agent_id: str) -> None:
        now = now_text()
        if self._noted.get(agent_id) != now[:_MINUTE]:
            self._noted[agent_id] = now[:_MINUTE]
            self._scratch.put(f"agent-used:{agent_id}", now.encode(), KEPT_SECONDS)

    def last(self, agent_id: str) -> str | None:
        time = self._scratch.get(f"agent-used:{agent_id}")
        return time.decode() if time else None
