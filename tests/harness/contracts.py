"""Checks replies against the published contracts, where ../shared has them, and against our own document."""

import json
import re
from collections import defaultdict
from functools import cache

from jsonschema_rs import Draft202012Validator, Registry

from tests.harness.places import SHARED

# Every route can also answer with these: a body past the limits, a bad Idempotency-Key, a rate limit, no credits,
# or a service that is down.
ANYWHERE = {400, 402, 413, 422, 429, 503}


class Contract:
    def __init__(self, document):
        self.document = document
        by_precedence = sorted(document["paths"], key=lambda path: path.count("{"))
        self._patterns = defaultdict(list)  # By their number of slashes.
        for path in by_precedence:
            self._patterns[path.count("/")].append((re.compile(re.sub(r"\{\w+\}", "[^/]+", path)), path))
        self._validators = {}
        self._registry = Registry([("urn:contract", {"components": document["components"]})])

    def operation(self, method, path):
        patterns = self._patterns[path.count("/")]
        template = next((template for pattern, template in patterns if pattern.fullmatch(path)), None)
        return self.document["paths"].get(template, {}).get(method.lower())

    def check(self, response, departures=None):
        request, status = response.request, response.status_code
        operation = self.operation(request.method, request.url.raw_path.decode().partition("?")[0])
        if operation is None or status in (departures or {}).get(operation.get("operationId"), ()):
            return
        described = operation["responses"].get(str(status)) or operation["responses"].get("default")
        if described is None:
            assert status in ANYWHERE, f"{operation['operationId']} has no status {status}: {response.text}"
            assert isinstance(response.json()["error"], str)
            return
        if "$ref" in described:
            described = self.document["components"]["responses"][described["$ref"].rpartition("/")[2]]
        schema = described.get("content", {}).get("application/json", {}).get("schema")
        if schema and response.headers.get("content-type") == "application/json":
            self._validator(schema).validate(response.json())

    def _validator(self, schema):
        if id(schema) not in self._validators:
            placed = json.loads(json.dumps(schema).replace('"#/components/', '"urn:contract#/components/'))
            self._validators[id(schema)] = Draft202012Validator(placed, registry=self._registry, validate_formats=True)
        return self._validators[id(schema)]


@cache
def published():
    return [Contract(json.loads(path.read_text())) for path in sorted(SHARED.glob("contracts/*.openapi.json"))]


# Statuses that we add to a contract's operation, each of which docs/api.md states.
DEPARTURES = {
    "logout": {403},
    "undoEvent": {200},
    "agentLoginStatus": {401},
    "createCase": {403, 409},
    "addTask": {409},
    "mcp_invoke": {202, 400, 403, 404},
    "community_posts_create": {403},
    "community_posts_update": {404},
    "community_posts_delete": {404},
    "community_comments_create": {403, 404},
    "community_comments_update": {404},
    "community_comments_delete": {404},
    "community_reactions_create": {403, 404},
    "community_reactions_delete": {403},
    "saved_create": {403},
    "saved_delete": {403},
}
