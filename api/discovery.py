from collections.abc import Sequence
from functools import cache

import orjson
from msgspec import Struct

from attestary.api.console.pages import get_console_file
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Operation, Routes
from attestary.api.http.policies import anyone
from attestary.api.http.replies import JSON, Content
from attestary.api.openapi.document import openapi_document
from attestary.api.services import VERSION


class ServiceInfo(Struct):
    service: str
    version: str
    routes: list[str]


def discovery_routes(others: Sequence[Operation]) -> Routes:
    """The routes that describe all the others, and themselves."""
    route = Routes(DOCUMENTS, "Service")

    @route("GET /", allow=anyone)
    def get_service_info(call: Call) -> ServiceInfo | Content:
        """The console, when Accept names HTML."""
        call.headers["vary"] = "Accept"
        if "text/html" in call.request.accept:
            return get_console_file(call, "index.html")
        return ServiceInfo(
            service="attestary", version=VERSION, routes=sorted({one.path for one in [*others, *route.operations]})
        )

    @route("GET /openapi.json", allow=anyone)
    def get_openapi_document() -> Content:
        """This document."""
        return Content(document(), JSON)

    @cache
    def document() -> bytes:
        return orjson.dumps(openapi_document([*others, *route.operations], VERSION))

    return route
