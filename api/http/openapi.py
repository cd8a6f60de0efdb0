"""The OpenAPI document, made from the operations' signatures."""

import inspect
from collections import defaultdict
from collections.abc import Sequence
from http import HTTPStatus
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin

import msgspec

from attestary.api.http.contracts import Error
from attestary.api.http.forms import MULTIPART, Upload, form_fields, is_text, value_type
from attestary.api.http.operation import PATH_FIELD, Operation
from attestary.api.http.policies import anyone, mcp_visitor, visitor
from attestary.api.http.progress import JSON_LINES
from attestary.api.http.replies import EVENT_STREAM, JSON, Content, EventStream, Stream
from attestary.domain.log.event import EVENT_TYPES

Json = dict[str, Any]

_BINARY = {"type": "string", "format": "binary"}
_IDEMPOTENCY_KEY = {
    "name": "Idempotency-Key",
    "in": "header",
    "description": "Send a request again with the same key, within 24 hours, to get its first reply and no new effect.",
    "schema": {"type": "string", "pattern": "^[!-~]{16,128}$"},
}


class _Schemas:
    """Hands out empty schemas and fills them all at the end, so that each type is named once."""

    def __init__(self) -> None:
        self._wanted: list[tuple[Any, Json]] = []

    def of(self, kind: Any) -> Json:
        self._wanted.append((kind, {}))
        return self._wanted[-1][1]

    def fill(self) -> Json:
        kinds = [kind for kind, _ in self._wanted]
        schemas, components = msgspec.json.schema_components(kinds, ref_template="#/components/schemas/{name}")
        for (_, blank), schema in zip(self._wanted, schemas, strict=True):
            blank.update(schema)
        return components


def openapi_document(operations: Sequence[Operation], version: str) -> Json:
    schemas = _Schemas()
    paths: defaultdict[str, Json] = defaultdict(dict)
    for operation in operations:
        paths[PATH_FIELD.sub(r"{\1}", operation.path)][operation.method.lower()] = _describe(operation, schemas)
    return {
        "openapi": "3.1.0",
        "info": {"title": "Attestary", "version": version},
        "paths": paths,
        "components": {
            "schemas": schemas.fill() | _event_schemas(),
            "securitySchemes": {"bearer": {"type": "http", "scheme": "bearer"}},
        },
    }


def _event_schemas() -> Json:
    """Each payload under its event's type. What payloads hold is named apart, so that no reply's schema is renamed."""
    references, parts = msgspec.json.schema_components(
        EVENT_TYPES.values(), ref_template="#/components/schemas/payload.{name}"
    )
    payloads = {
        topic: parts.pop(reference["$ref"].partition("/payload.")[2])
        for topic, reference in zip(EVENT_TYPES, references, strict=True)
    }
    return payloads | {f"payload.{name}": schema for name, schema in parts.items()}


def _describe(operation: Operation, schemas: _Schemas) -> Json:
    name = operation.responder.__name__
    return {
        "operationId": name,
        "tags": [operation.tag],
        "summary": name.replace("_", " ").capitalize(),
        "description": f"{inspect.getdoc(operation.responder) or ''}\n\nAccess: {operation.allow.__doc__}".strip(),
        "security": [] if operation.allow in (anyone, visitor, mcp_visitor) else [{"bearer": []}],
        "parameters": _parameters(operation, schemas),
        **_request_body(operation, schemas),
        "responses": _responses(operation, schemas),
    }


def _parameters(operation: Operation, schemas: _Schemas) -> list[Json]:
    parameters: list[Json] = [
        {"name": name, "in": "path", "required": True, "schema": {"type": "string"}}
        for name, _ in PATH_FIELD.findall(operation.path)
    ]
    if "query" in operation.hints:
        parameters += [
            {
                "name": field.encode_name,
                "in": "query",
                "required": field.required,
                "schema": schemas.of(value_type(field)),
            }
            for field in form_fields(operation.hints["query"])
        ]
    return parameters if operation.method == "GET" else [*parameters, _IDEMPOTENCY_KEY]


def _request_body(operation: Operation, schemas: _Schemas) -> Json:
    if body := operation.hints.get("body"):
        required = any(field.required for field in form_fields(body))
        return {"requestBody": {"required": required, "content": {JSON: {"schema": schemas.of(body)}}}}
    if "raw" in operation.hints:
        return {"requestBody": {"required": True, "content": {"application/octet-stream": {"schema": _BINARY}}}}
    if form := operation.hints.get("form"):
        kinds = {field.encode_name: value_type(field) for field in form_fields(form)}
        schema = {
            "type": "object",
            "required": [field.encode_name for field in form_fields(form) if field.required],
            "properties": {name: _BINARY if kind is Upload else schemas.of(kind) for name, kind in kinds.items()},
        }
        encoding = {
            name: {"contentType": JSON} for name, kind in kinds.items() if not (kind is Upload or is_text(kind))
        }
        return {"requestBody": {"required": True, "content": {MULTIPART: {"schema": schema, "encoding": encoding}}}}
    return {}


def _responses(operation: Operation, schemas: _Schemas) -> Json:
    returned = operation.hints["return"]
    kinds = get_args(returned) if get_origin(returned) in (UnionType, Union) else (returned,)
    content: Json = {"*/*": {"schema": {}}} if Content in kinds or Stream in kinds else {}
    if values := [schemas.of(kind) for kind in kinds if kind not in (Content, Stream, EventStream, NoneType)]:
        content[JSON] = {"schema": values[0] if len(values) == 1 else {"anyOf": values}}
    if EventStream in kinds:
        content[EVENT_STREAM] = {"schema": {"type": "string"}}
    if operation.streams_progress:
        content |= {kind: {"schema": {"type": "string"}} for kind in (EVENT_STREAM, JSON_LINES)}
    return {
        **{
            str(status): {"description": HTTPStatus(status).phrase, **({} if status == 204 else {"content": content})}
            for status in operation.statuses
        },
        "default": {"description": "A refusal", "content": {JSON: {"schema": schemas.of(Error)}}},
    }
