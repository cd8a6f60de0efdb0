"""Compares a released JSON Schema with today's by structure, so the names of components do not matter."""

from dataclasses import dataclass
from math import inf

_LOWER_LIMITS = ("minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties")
_UPPER_LIMITS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties")
_FORMATS = ("pattern", "format", "contentEncoding")
_PROSE = ("title", "description")


def without_prose(schema):
    if not isinstance(schema, dict):
        return schema
    bare = {keyword: value for keyword, value in schema.items() if keyword not in _PROSE}
    if "x-default" in bare:
        bare["default"] = bare.pop("x-default")
    for keyword in bare.keys() & {"items", "additionalProperties"}:
        bare[keyword] = without_prose(bare[keyword])
    for keyword in bare.keys() & {"anyOf", "prefixItems"}:
        bare[keyword] = [without_prose(part) for part in bare[keyword]]
    if "properties" in bare:
        bare["properties"] = {name: without_prose(field) for name, field in bare["properties"].items()}
    return bare


@dataclass(frozen=True)
class Comparison:
    """What is sent to us may come to allow more. What we send may gain fields and listed values, but no other type."""

    released_components: dict
    components: dict
    is_input: bool

    def breaches(self, released, today, place, parents=()):
        if (released, today) in parents:  # A shape that holds itself.
            return
        parents = (*parents, (released, today))
        old_forms, new_forms = _forms(released, self.released_components), _forms(today, self.components)
        for old in old_forms:
            rivals = [new for new in new_forms if _type_of(new) == _type_of(old)]
            found = [list(self._form_breaches(old, new, place, parents)) for new in rivals]
            yield from min(found, key=len, default=[f"{place} can no longer be {_type_of(old)}"])
        if self.is_input and "default" in released and today.get("default", "none") != released["default"]:
            yield f"{place} has another default"
        if not self.is_input:
            for added in sorted({*map(_type_of, new_forms)} - {*map(_type_of, old_forms)}):
                yield f"{place} can now be {added}"

    def _form_breaches(self, old, new, place, parents):
        if "enum" in old and "enum" in new:
            yield from (f"{place} lost the value {value!r}" for value in old["enum"] if value not in new["enum"])
        if self.is_input:
            yield from (f"{place} has a stricter {keyword}" for keyword in _tightened(old, new))
        for keyword in "items", "additionalProperties":
            if isinstance(old.get(keyword), dict):
                yield from self.breaches(old[keyword], new.get(keyword) or {}, f"{place}[]", parents)
        yield from self._field_breaches(old, new, place, parents)

    def _field_breaches(self, old, new, place, parents):
        for name, field in old.get("properties", {}).items():
            if name in new.get("properties", {}):
                yield from self.breaches(field, new["properties"][name], f"{place}.{name}", parents)
            else:
                yield f"{place}.{name} is gone"
        was_required, is_required = set(old.get("required", ())), set(new.get("required", ()))
        if self.is_input:
            yield from (f"{place}.{name} is now required" for name in sorted(is_required - was_required))
        else:
            optional = was_required & new.get("properties", {}).keys() - is_required
            yield from (f"{place}.{name} may now be left out" for name in sorted(optional))


def _forms(schema, components):
    """The alternatives that a schema allows, with references followed."""
    if "$ref" in schema:
        return _forms(components[schema["$ref"].rpartition("/")[2]], components)
    if "anyOf" in schema:
        return [form for choice in schema["anyOf"] for form in _forms(choice, components)]
    return [schema]


def _type_of(form):
    if "enum" in form:
        return "string" if isinstance(form["enum"][0], str) else "integer"
    return form.get("type", "anything")


def _tightened(old, new):
    yield from (keyword for keyword in _LOWER_LIMITS if new.get(keyword, -inf) > old.get(keyword, -inf))
    yield from (keyword for keyword in _UPPER_LIMITS if new.get(keyword, inf) < old.get(keyword, inf))
    yield from (keyword for keyword in _FORMATS if keyword in new and new[keyword] != old.get(keyword))
    if "enum" in new and "enum" not in old:
        yield "enum"
    if new.get("additionalProperties") is False and old.get("additionalProperties") is not False:
        yield "additionalProperties"
