from attestary.domain.errors import Unavailable
from attestary.infra.settings import Settings

# What tells of the server itself still answers.
OPEN_IN_MAINTENANCE = {
    *("/", "/openapi.json", "/console/{file}", "/auth/status", "/metrics"),
    *("/health", "/health/db", "/health/live", "/health/ready"),
}


def refuse_in_maintenance(settings: Settings) -> None:
    if settings.maintenance:
        raise Unavailable("maintenance", "The server is closed for maintenance. Try again later.", retry_after=60)
