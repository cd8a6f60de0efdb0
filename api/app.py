from attestary.api.accounts import case_auth, document_auth, keys, passwords
from attestary.api.billing import credits
from attestary.api.http.routing import WebApp, mount
from attestary.api.linking import insights, manuscripts, organisations
from attestary.api.service import health
from attestary.api.service.discovery import discovery_routes
from attestary.api.services import Services
from attestary.api.trails import trails
from attestary.api.workspaces import members, workspaces

ROUTES = [
    case_auth.route,
    document_auth.route,
    passwords.route,
    keys.route,
    credits.route,
    workspaces.route,
    members.route,
    manuscripts.route,
    organisations.route,
    insights.route,
    trails.route,
    health.route,
]


def create_app(services: Services) -> WebApp:
    operations = [operation for routes in ROUTES for operation in routes.operations]
    return mount([*operations, *discovery_routes(operations).operations], services)
