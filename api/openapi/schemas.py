"""JSON Schemas of the types on the wire, written so that client generators can use them."""

from collections.abc import Iterable
from typing import Any

import msgspec
from msgspec import Struct, inspect, structs

from attestary.domain.log.event import EVENT_TYPES

Json = dict[str, Any]

_REFERENCE = "#/components/schemas/"


class Schemas:
    """Hands out empty schemas and fills them all at the end, so that each type is named once."""

    def __init__(self) -> None:
        self._inputs: list[tuple[Any, Json]] = []
        self._outputs: list[tuple[Any, Json]] = []

    def of_input(self, kind: Any) -> Json:
        self._inputs.append((kind, {}))
        return self._inputs[-1][1]

    def of_output(self, kind: Any) -> Json:
        self._outputs.append((kind, {}))
        return self._outputs[-1][1]

    def fill(self) -> Json:
        """Gives the components that the schemas refer to."""
        wanted = self._inputs + self._outputs
        only_sent = _structs_in(kind for kind, _ in self._outputs) - _structs_in(kind for kind, _ in self._inputs)
        sent_whole = [kind for kind in only_sent if not kind.__struct_config__.omit_defaults]
        schemas, components = msgspec.json.schema_components(
            [*(kind for kind, _ in wanted), *sent_whole], ref_template=_REFERENCE + "{name}"
        )
        for reference in schemas[len(wanted) :]:
            _require_defaulted_fields(components[reference["$ref"].removeprefix(_REFERENCE)])
        components |= _event_schemas()
        for schema in [*schemas, *components.values()]:
            _suit_generators(schema)
        for (_, blank), schema in zip(wanted, schemas, strict=False):
            blank.update(schema)
        return components


def _event_schemas() -> Json:
    """Each payload under its event's type. What payloads hold is named apart, so that no reply's schema is renamed."""
    references, parts = msgspec.json.schema_components(EVENT_TYPES.values(), ref_template=_REFERENCE + "payload.{name}")
    payloads = {
        topic: parts.pop(reference["$ref"].partition("/payload.")[2])
        for topic, reference in zip(EVENT_TYPES, references, strict=True)
    }
    return payloads | {f"payload.{name}": schema for name, schema in parts.items()}


def _structs_in(kinds: Iterable[Any]) -> set[type[Struct]]:
    found: set[type[Struct]] = set()

    def visit(part: object) -> None:
        if isinstance(part, inspect.StructType):
            if part.cls in found:
                return
            found.add(part.cls)
        if isinstance(part, inspect.Type | inspect.Field):
            visit(structs.astuple(part))
        elif isinstance(part, tuple):
            for inner in part:
                visit(inner)

    visit(inspect.multi_type_info(kinds))
    return found


def _require_defaulted_fields(schema: Json) -> None:
    for name, field in schema.get("properties", {}).items():
        if "default" in field:
            del field["default"]
            schema["required"].append(name)


def _suit_generators(schema: Json) -> None:
    schema.pop("title", None)  # They name classes by it, and it is not unique.
    if schema.get("items") is False:  # They cannot read it, and a tuple's `maxItems` says the same.
        del schema["items"]
    if "default" in schema:  # One would send it, over what a preset says. Another would require the field.
        schema["x-default"] = schema.pop("default")
    if "enum" in schema and all(isinstance(value, str) for value in schema["enum"]):
        schema["type"] = "string"
    parts = [*schema.get("properties", {}).values(), *schema.get("anyOf", ()), *schema.get("prefixItems", ())]
    for part in [*parts, schema.get("items"), schema.get("additionalProperties"), schema.get("propertyNames")]:
        if isinstance(part, dict):
            _suit_generators(part)
