"""When an agent's token was last used. A read is no event, so this is a short-lived record."""

from attestary.api.services import Services
from attestary.domain.times import now_text

KEPT_SECONDS = 400 * 24 * 3600
_MINUTE = len("2000-01-01T00:00")


def _noted(_: Services) -> dict[str, str]:
    return {}


def note_use(services: Services, agent_id: str) -> None:
    noted, now = services.part(_noted), now_text()
    if noted.get(agent_id) != now[:_MINUTE]:
        noted[agent_id] = now[:_MINUTE]
        services.scratch.put(f"agent-used:{agent_id}", now.encode(), KEPT_SECONDS)


def last_use(services: Services, agent_id: str) -> str | None:
    time = services.scratch.get(f"agent-used:{agent_id}")
    return time.decode() if time else None
