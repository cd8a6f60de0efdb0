from attestary.api.accounts.area import AREA as ACCOUNTS
from attestary.api.agents.area import AREA as AGENTS
from attestary.api.billing.area import AREA as BILLING
from attestary.api.cases.area import AREA as CASES
from attestary.api.console.area import AREA as CONSOLE
from attestary.api.documents.area import AREA as DOCUMENTS
from attestary.api.feeds.area import AREA as FEEDS
from attestary.api.history.area import AREA as HISTORY
from attestary.api.jobs.area import AREA as JOBS
from attestary.api.library.area import AREA as LIBRARY
from attestary.api.linking.area import AREA as LINKING
from attestary.api.mcp.area import AREA as MCP
from attestary.api.proofs.area import AREA as PROOFS
from attestary.api.service.area import AREA as SERVICE
from attestary.api.services import Services
from attestary.api.trails.area import AREA as TRAILS
from attestary.api.workspaces.area import AREA as WORKSPACES
from attestary.infra.settings import Settings

AREAS = [
    ACCOUNTS,
    AGENTS,
    WORKSPACES,
    BILLING,
    LINKING,
    CASES,
    DOCUMENTS,
    PROOFS,
    JOBS,
    LIBRARY,
    MCP,
    TRAILS,
    FEEDS,
    HISTORY,
    SERVICE,
    CONSOLE,
]


def open_services(settings: Settings) -> Services:
    return Services(settings, AREAS)
