"""JSON Lines. An array of objects, and objects that span lines, are read too."""

import re
from collections.abc import Iterator

import orjson

from attestary.domain import lenient_json
from attestary.infra.library.formats.rows import LONGEST_ROW, Row

_BETWEEN_OBJECTS = re.compile(r"[\s\x1e,\[\]]*")
_STRING = re.compile(r'"(?:[^"\\]|\\.)*+"')


def json_rows(lines: Iterator[str]) -> Iterator[Row]:
    held: list[str] = []
    first = depth = size = 0
    for number, line in enumerate(lines, 1):
        if held and line.startswith("{"):  # The object before this one was cut short.
            yield from _objects("".join(held), first)
            held = []
        if not held:
            if line.lstrip().startswith(("#", "//")):
                continue
            first, depth, size = number, 0, 0
        held.append(line)
        bare = _STRING.sub("", line)
        depth, size = depth + bare.count("{") - bare.count("}"), size + len(line)
        if depth <= 0 or size > LONGEST_ROW or '"' in bare:
            yield from _objects("".join(held), first)
            held = []
    yield from _objects("".join(held), first)


def _objects(text: str, line: int) -> Iterator[Row]:
    """Most lines are one well-formed object."""
    try:
        value = orjson.loads(text)
    except orjson.JSONDecodeError:
        value = None
    if isinstance(value, dict):
        yield Row(line, list(value.items()))
    else:
        yield from _lenient_objects(text, line)


def _lenient_objects(text: str, line: int) -> Iterator[Row]:
    end = 0
    while (gap := _BETWEEN_OBJECTS.match(text, end)) and gap.end() < len(text):
        try:
            value, end = lenient_json.parse_at(text, gap.end())
        except (ValueError, RecursionError) as error:
            yield Row(line, fault=f"The row is not JSON: {getattr(error, 'msg', 'it is too deep or too large')}.")
            return
        if not isinstance(value, dict):
            yield Row(line, fault="The row is not a JSON object.")
            return
        yield Row(line, list(value.items()))
