import asyncio
from collections.abc import Awaitable, Callable
from typing import Any

from attestary.api.areas import AREAS
from attestary.api.discovery import discovery_routes
from attestary.api.documents.live.hub import Hub
from attestary.api.http.routing import mount
from attestary.api.service.batch import batch_routes
from attestary.api.services import Services

Application = Callable[[dict[str, Any], Any, Any], Awaitable[None]]


class _Shutdown:
    def __init__(self, stop: Callable[[], None]) -> None:
        self._stop = stop

    async def process_shutdown(self, *_: object) -> None:
        await asyncio.to_thread(self._stop)


def create_app(services: Services, stop: Callable[[], None]) -> Application:
    """`stop` runs once the last request is answered."""
    served = [routes for area in AREAS for routes in area.routes]
    if services.settings.client_profile:
        served += [routes for area in AREAS for routes in area.documents_web_routes]
    operations = list({(one.method, one.path): one for routes in served for one in routes.operations}.values())
    operations += batch_routes(operations).operations
    web, sockets = mount([*operations, *discovery_routes(operations).operations], services), Hub(services)
    web.add_middleware(_Shutdown(stop))

    async def application(scope: dict[str, Any], receive: Any, send: Any) -> None:
        await (sockets.serve if scope["type"] == "websocket" else web)(scope, receive, send)

    return application
