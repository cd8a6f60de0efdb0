"""The HTTP API, as /openapi.json describes it."""

from tests.release.shapes import Comparison, without_prose


def routes_in(document):
    return {
        f"{method.upper()} {path}": _route(operation)
        for path, operations in document["paths"].items()
        for method, operation in operations.items()
    }


def components_in(document):
    return {name: without_prose(schema) for name, schema in document["components"]["schemas"].items()}


def _route(operation):
    body = operation.get("requestBody", {})
    return {
        "id": operation["operationId"],
        "formerId": operation.get("x-former-operation-id"),
        "public": not operation["security"],
        "parameters": _as_object(operation["parameters"]),
        "needsBody": body.get("required", False),
        "request": _schemas_by_media_type(body),
        "replies": {status: _schemas_by_media_type(reply) for status, reply in operation["responses"].items()},
    }


def _as_object(parameters):
    """Parameters follow the same rules as the fields of a request."""
    by_name = {f"{one['in']}.{one['name']}": one for one in parameters}
    return {
        "properties": {name: without_prose(one["schema"]) for name, one in by_name.items()},
        "required": [name for name, one in by_name.items() if one.get("required")],
    }


def _schemas_by_media_type(message):
    return {media_type: without_prose(one["schema"]) for media_type, one in message.get("content", {}).items()}


def route_breaches(released, released_components, today, components):
    requests = Comparison(released_components, components, is_input=True)
    replies = Comparison(released_components, components, is_input=False)
    for route, old in released.items():
        if (new := today.get(route)) is None:
            yield f"{route} is gone"
            continue
        if old["id"] not in (new["id"], new.get("formerId")):
            yield f"{route} has another operation id"
        if new["public"] != old["public"]:
            yield f"{route} is {'now' if new['public'] else 'no longer'} public"
        if new["needsBody"] and not old["needsBody"]:
            yield f"{route} now needs a body"
        yield from requests.breaches(old["parameters"], new["parameters"], f"{route} parameters")
        yield from _message_breaches(requests, old["request"], new["request"], f"{route} request")
        for status, reply in old["replies"].items():
            if status in new["replies"]:
                yield from _message_breaches(replies, reply, new["replies"][status], f"{route} {status}")
            else:
                yield f"{route} no longer answers {status}"


def _message_breaches(comparison, old, new, place):
    for media_type, schema in old.items():
        if media_type in new:
            yield from comparison.breaches(schema, new[media_type], place)
        elif media_type != "*/*":  # That promised no type.
            yield f"{place} is no longer {media_type}"
