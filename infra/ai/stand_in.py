"""The `dev` provider: it asks no model, and says so."""

import orjson

from attestary.commands.ports.ai import Prompt
from attestary.infra.ai.dialect import Reply
from attestary.infra.ai.strict_schema import Schema

_NOTICE = "Stand-in text from the dev provider. No model was asked."
_FORMATTED = {"date": "2000-01-01", "date-time": "2000-01-01T00:00:00Z", "uuid": "00000000-0000-4000-8000-000000000000"}


class StandIn:
    usual_model = "stub"

    def reply(self, prompt: Prompt, model: str) -> tuple[Prompt, Reply]:
        text = orjson.dumps(specimen(prompt.json_schema)).decode() if prompt.json_schema else _NOTICE
        return prompt, Reply(text, "finished", self.usual_model, input_tokens=0, output_tokens=0)


def specimen(schema: Schema) -> object:
    """A value that fits the schema, unless that demands a pattern or a multiple."""
    return _value(schema, schema.get("$defs", {}))


def _value(schema: Schema, unvisited: Schema) -> object:
    """A definition is entered once on each path, so a recursive one ends in a null or an empty list."""
    if name := _referent(schema):
        return _value(unvisited.get(name, {}), {other: each for other, each in unvisited.items() if other != name})
    match schema:
        case {"const": value} | {"enum": [value, *_]}:
            return value
        case {"anyOf": options}:
            return next((_value(option, unvisited) for option in options if not _recurs(option, unvisited)), None)
        case {"type": "object"}:
            return {name: _value(each, unvisited) for name, each in schema.get("properties", {}).items()}
        case {"type": "array", "prefixItems": items}:
            return [_value(item, unvisited) for item in items]
        case {"type": "array"}:
            item = schema.get("items", {})
            count = min(max(schema.get("minItems", 0), 1), schema.get("maxItems", 1000))
            return [] if _recurs(item, unvisited) else [_value(item, unvisited)] * count
    return _scalar(schema)


def _scalar(schema: Schema) -> object:
    match schema.get("type"):
        case "string":
            notice = _NOTICE.ljust(schema.get("minLength", 0), ".")[: schema.get("maxLength")]
            return _FORMATTED.get(schema.get("format", ""), notice)
        case "integer" | "number":
            return _number(schema)
        case "boolean":
            return False
    return None


def _number(schema: Schema) -> object:
    low = schema.get("minimum", schema.get("exclusiveMinimum"))
    high = schema.get("maximum", schema.get("exclusiveMaximum"))
    if low is None:
        return 0 if high is None else min(0, high - 1)
    if "minimum" in schema:
        return low
    return low + 1 if high is None or schema["type"] == "integer" else (low + high) / 2


def _referent(schema: Schema) -> str:
    return str(schema.get("$ref", "")).rpartition("/")[2]


def _recurs(schema: Schema, unvisited: Schema) -> bool:
    return "$ref" in schema and _referent(schema) not in unvisited
