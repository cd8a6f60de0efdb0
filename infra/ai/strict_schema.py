"""The subset of JSON Schema that OpenAI's and Anthropic's constrained decoding both accept."""

from typing import Any

Schema = dict[str, Any]

_KEPT = ("type", "enum", "const", "description", "$ref")
_SHAPING = {"type", "enum", "const", "$ref", "anyOf"}


class _OpenEnded(Exception):
    pass


def strict_schema(schema: Schema) -> Schema | None:
    """Closed objects with every property required, and no bounds. None if a part is open-ended, as a mapping is."""
    try:
        return _closed(schema)
    except _OpenEnded:
        return None


def _closed(schema: object) -> Schema:
    if not isinstance(schema, dict) or _SHAPING.isdisjoint(schema):
        raise _OpenEnded
    closed = {keyword: schema[keyword] for keyword in _KEPT if keyword in schema}
    if "$ref" in schema:
        closed.pop("description", None)  # OpenAI allows nothing beside a reference.
    if "$defs" in schema:
        closed["$defs"] = _each_closed(schema["$defs"])
    if "anyOf" in schema:
        closed["anyOf"] = [_closed(option) for option in schema["anyOf"]]
    if schema.get("type") == "array":
        closed["items"] = _closed(schema.get("items"))
    if schema.get("type") == "object":
        if "properties" not in schema:
            raise _OpenEnded
        properties = _each_closed(schema["properties"])
        closed |= {"properties": properties, "required": list(properties), "additionalProperties": False}
    return closed


def _each_closed(schemas: Schema) -> Schema:
    return {name: _closed(schema) for name, schema in schemas.items()}
