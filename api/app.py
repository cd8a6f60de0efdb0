from attestary.api.http.routing import WebApp, mount
from attestary.api.service.discovery import discovery_routes
from attestary.api.services import Services


def create_app(services: Services) -> WebApp:
    operations = [operation for area in services.areas for routes in area.routes for operation in routes.operations]
    return mount([*operations, *discovery_routes(operations).operations], services)
