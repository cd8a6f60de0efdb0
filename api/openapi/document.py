"""The OpenAPI document, made from the operations' signatures."""

import inspect
from collections import defaultdict
from collections.abc import Sequence
from http import HTTPStatus
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin

from msgspec import Struct

from attestary.api.http.forms import MULTIPART, URL_ENCODED, Upload, UrlEncoded, form_fields, is_text, value_type
from attestary.api.http.media_types import BINARY
from attestary.api.http.operation import PATH_FIELD, Operation
from attestary.api.http.policies import anyone, mcp_visitor, visitor
from attestary.api.http.progress import JSON_LINES
from attestary.api.http.replies import EVENT_STREAM, JSON, Content, EventStream, Stream
from attestary.api.linking.wire import ManuscriptForm
from attestary.api.openapi.examples import EXAMPLES
from attestary.api.openapi.headers import SHARED_HEADERS, header, reply_headers, request_headers
from attestary.api.openapi.media_types import media_types_of
from attestary.api.openapi.operation_ids import CONTRACT_IDS
from attestary.api.openapi.schemas import Json, Schemas
from attestary.domain.linking.settings import LinkSettings

_BYTES = {"type": "string", "format": "binary"}


def openapi_document(operations: Sequence[Operation], version: str) -> Json:
    schemas = Schemas()
    paths: defaultdict[str, Json] = defaultdict(dict)
    for operation in operations:
        paths[PATH_FIELD.sub(r"{\1}", operation.path)][operation.method.lower()] = _describe(operation, schemas)
    return {
        "openapi": "3.1.0",
        "info": {"title": "Attestary", "version": version},
        "paths": paths,
        "components": {
            "schemas": schemas.fill(),
            "headers": {name: header(description) for name, description in SHARED_HEADERS.items()},
            "securitySchemes": {"bearer": {"type": "http", "scheme": "bearer"}},
        },
    }


def _describe(operation: Operation, schemas: Schemas) -> Json:
    name = operation.name
    return {
        "operationId": CONTRACT_IDS.get(name, name),
        **({"x-former-operation-id": name} if name in CONTRACT_IDS else {}),
        "tags": [operation.tag],
        "summary": name.replace("_", " ").capitalize(),
        "description": f"{inspect.getdoc(operation.responder) or ''}\n\nAccess: {operation.allow.__doc__}".strip(),
        "security": [] if operation.allow in (anyone, visitor, mcp_visitor) else [{"bearer": []}],
        "parameters": _parameters(operation, schemas),
        **_request_body(operation, schemas),
        "responses": _responses(operation, schemas),
    }


def _parameters(operation: Operation, schemas: Schemas) -> list[Json]:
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
                "schema": schemas.of_input(value_type(field)),
            }
            for field in form_fields(operation.hints["query"])
        ]
    return parameters + request_headers(operation)


def _request_body(operation: Operation, schemas: Schemas) -> Json:
    if body := operation.hints.get("body"):
        required = any(field.required for field in form_fields(body))
        example = {"example": EXAMPLES[operation.name]} if operation.name in EXAMPLES else {}
        return {"requestBody": {"required": required, "content": {JSON: {"schema": schemas.of_input(body), **example}}}}
    if "raw" in operation.hints:
        return {"requestBody": {"required": True, "content": {BINARY: {"schema": _BYTES}}}}
    if form := operation.hints.get("form"):
        return {"requestBody": {"required": True, "content": _form(form, schemas)}}
    return {}


def _form(form: type[Struct], schemas: Schemas) -> Json:
    kinds = {field.encode_name: value_type(field) for field in form_fields(form)}
    if issubclass(form, ManuscriptForm):
        kinds["settings"] = LinkSettings  # The form takes any object, which is checked once it is laid over its preset.
    schema = {
        "type": "object",
        "required": [field.encode_name for field in form_fields(form) if field.required],
        "properties": {name: _BYTES if kind is Upload else schemas.of_input(kind) for name, kind in kinds.items()},
    }
    if issubclass(form, UrlEncoded):
        return {URL_ENCODED: {"schema": schema}}
    encoding = {name: {"contentType": JSON} for name, kind in kinds.items() if not (kind is Upload or is_text(kind))}
    return {MULTIPART: {"schema": schema, "encoding": encoding}}


def _responses(operation: Operation, schemas: Schemas) -> Json:
    returned = operation.hints["return"]
    kinds = get_args(returned) if get_origin(returned) in (UnionType, Union) else (returned,)
    content = _reply_content(operation, kinds, schemas)
    responses: Json = {}
    for status in operation.statuses:
        responses[str(status)] = {"description": HTTPStatus(status).phrase, "headers": reply_headers(operation)}
        if not (NoneType in kinds and status == operation.statuses[-1]):  # What returns None has the last status.
            responses[str(status)]["content"] = content
    refusal = {JSON: {"schema": _any_of(operation.contract.shapes, schemas)}}
    return responses | {"default": {"description": "A refusal", "content": refusal}}


def _reply_content(operation: Operation, kinds: Sequence[Any], schemas: Schemas) -> Json:
    content: Json = {}
    if values := [kind for kind in kinds if kind not in (Content, Stream, EventStream, NoneType)]:
        content[JSON] = {"schema": _any_of(values, schemas)}
    others: list[str] = []
    if Content in kinds or Stream in kinds:
        others += media_types_of(operation.name)
    if EventStream in kinds:
        others.append(EVENT_STREAM)
    if operation.streams_progress:
        others += [EVENT_STREAM, JSON_LINES]
    return content | {media_type: {"schema": _schema_of_media(media_type)} for media_type in others}


def _schema_of_media(media_type: str) -> Json:
    if media_type == JSON:
        return {"type": "object"}
    return {"type": "string"} if media_type.startswith("text/") or media_type == JSON_LINES else _BYTES


def _any_of(kinds: Sequence[Any], schemas: Schemas) -> Json:
    return {"anyOf": list(map(schemas.of_output, kinds))} if len(kinds) > 1 else schemas.of_output(kinds[0])
