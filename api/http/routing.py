"""Mounts operations on Falcon. Unknown paths and methods pass through the same wrapper as the rest."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count
from types import SimpleNamespace

import falcon
from falcon.asgi import App, Request, Response

from attestary.api.http.call import Call
from attestary.api.http.contracts import CASES, DOCUMENTS, Contract, WrongMethod
from attestary.api.http.endpoint import Endpoint
from attestary.api.http.operation import PATH_FIELD, Operation
from attestary.api.http.policies import anyone
from attestary.api.http.threads import Threads
from attestary.api.services import Services
from attestary.domain.errors import NotFound

WebApp = App[Request, Response]


def mount(operations: Sequence[Operation], services: Services) -> WebApp:
    app, threads = App(), Threads(services.store, services.settings.most_requests)
    by_template: defaultdict[str, dict[str, Operation]] = defaultdict(dict)
    for operation in operations:
        by_template[_template(operation.path)][operation.method] = operation
    for template, served in by_template.items():
        if "GET" in served:
            served["HEAD"] = served["GET"]
        responders = dict.fromkeys(falcon.HTTP_METHODS, _other_methods(served)) | served
        resource = {
            f"on_{method.lower()}": Endpoint(one, services, threads).respond for method, one in responders.items()
        }
        app.add_route(template, SimpleNamespace(**resource))
    for prefix, contract in ("/", DOCUMENTS), ("/api/", CASES):
        app.add_sink(Endpoint(_unknown_path(contract), services, threads).respond, prefix)  # type: ignore[arg-type]
    return app


def _template(path: str) -> str:
    """Falcon wants one name for the field at each place, and the contracts use several."""
    numbers = count()
    return PATH_FIELD.sub(lambda field: f"{{field{next(numbers)}{field[2] or ''}}}", path)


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
