from collections.abc import Awaitable, Callable
from typing import Any

from attestary.api.documents.live.hub import Hub
from attestary.api.http.routing import mount
from attestary.api.service.discovery import discovery_routes
from attestary.api.services import Services

Application = Callable[[dict[str, Any], Any, Any], Awaitable[None]]


def create_app(services: Services) -> Application:
    operations = [operation for area in services.areas for routes in area.routes for operation in routes.operations]
    web, sockets = mount([*operations, *discovery_routes(operations).operations], services), Hub(services)

    async def application(scope: dict[str, Any], receive: Any, send: Any) -> None:
        await (sockets.serve if scope["type"] == "websocket" else web)(scope, receive, send)

    return application
