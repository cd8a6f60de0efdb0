"""Mounts operations on Falcon. Unknown paths and methods pass through the same wrapper as the rest."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from falcon.asgi import App, Request, Response

from attestary.api.http.call import Call
from attestary.api.http.contracts import CASES, DOCUMENTS, LIBRARY, Contract, WrongMethod
from attestary.api.http.endpoint import Endpoint
from attestary.api.http.operation import Operation, falcon_template
from attestary.api.http.policies import anyone
from attestary.api.http.threads import Threads
from attestary.api.services import Services
from attestary.domain.errors import NotFound

WebApp = App[Request, Response]


class PathResource:
    """The Falcon resource of one path. A method that the path lacks is refused in its contract's own words."""

    def __init__(self, endpoints: Mapping[str, Endpoint], otherwise: Endpoint) -> None:
        self._endpoints = endpoints
        self._otherwise = otherwise

    async def respond(self, request: Request, response: Response, **path: str) -> None:
        await self._endpoints.get(request.method, self._otherwise).respond(request, response, **path)

    on_get = on_head = on_post = on_put = on_patch = on_delete = on_options = on_connect = on_trace = respond


def mount(operations: Sequence[Operation], services: Services) -> WebApp:
    app, threads = App(), Threads(services.store, services.settings.most_requests)
    by_template: defaultdict[str, dict[str, Operation]] = defaultdict(dict)
    for operation in operations:
        by_template[falcon_template(operation.path)][operation.method] = operation
    for template, served in by_template.items():
        if "GET" in served:
            served["HEAD"] = served["GET"]
        endpoints = {method: Endpoint(operation, services, threads) for method, operation in served.items()}
        app.add_route(template, PathResource(endpoints, Endpoint(_other_methods(served), services, threads)))
    for prefix, contract in ("/", DOCUMENTS), ("/api/", CASES), ("/api/articles/", LIBRARY), ("/library/", LIBRARY):
        app.add_sink(Endpoint(_unknown_path(contract), services, threads).respond, prefix)  # type: ignore[arg-type]
    return app


def _other_methods(served: dict[str, Operation]) -> Operation:
    allowed, sibling = ", ".join([*served, "OPTIONS"]), next(iter(served.values()))

    def respond(call: Call) -> None:
        call.transport_headers["allow"] = allowed
        if call.request.method != "OPTIONS":
            raise WrongMethod("method_not_allowed", f"This path takes {allowed}.")

    return Operation("OPTIONS", sibling.path, respond, sibling.contract, "", anyone, (204,))


def _unknown_path(contract: Contract) -> Operation:
    def respond() -> None:
        raise NotFound("not_found", "There is no such route. /openapi.json lists them all.")

    return Operation("GET", "unknown", respond, contract, "", anyone)
