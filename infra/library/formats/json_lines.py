"""JSON Lines, an array of objects such as CSL JSON, or an object around one, such as Better BibTeX's."""

import re
from collections.abc import Iterator
from typing import Any

import orjson

from attestary.domain import lenient_json
from attestary.domain.library.field_names import field_named
from attestary.infra.library.formats.dialects import pmid_among
from attestary.infra.library.formats.rows import Fields, Row

LONGEST_DOCUMENT = 100_000_000
DEEPEST = 2

_WRAPPERS = ("items", "results", "message", "data")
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
        if depth <= 0 or size > LONGEST_DOCUMENT or '"' in bare:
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
        yield from _works(value, line)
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
        yield from _works(value, line)


def _works(value: dict[str, Any], line: int, depth: int = 0) -> Iterator[Row]:
    inner = None if value.keys() & {"title", "abstract"} else next(filter(None, map(value.get, _WRAPPERS)), None)
    if isinstance(inner, dict | list) and depth < DEEPEST:
        for item in inner if isinstance(inner, list) else [inner]:
            if isinstance(item, dict):
                yield from _works(item, line, depth + 1)
            else:
                yield Row(line, fault="An item is not a JSON object.")
    elif value.get("itemType") not in ("attachment", "note", "annotation"):  # Zotero lists these beside the works.
        yield Row(line, _fields(value))


def _fields(work: dict[str, Any], prefix: str = "") -> Fields:
    """What is nested gets the name that it has in a CSV, such as `biblio.volume`."""
    fields: Fields = []
    for name, value in work.items():
        if name == "abstract_inverted_index" and isinstance(value, dict):
            fields.append(("abstract", _uninverted(value)))
        elif name == "creators" and isinstance(value, list):
            fields.append((name, [*filter(_is_author, value)] or value))
        elif name in ("extra", "note") and (pmid := pmid_among([str(value)], accession="", database="")):
            fields.append(("pmid", pmid))
        elif isinstance(value, dict) and not field_named(prefix + name) and prefix.count(".") < DEEPEST:
            fields += _fields(value, f"{prefix}{name}.")
        else:
            fields.append((prefix + name, value))
    return fields


def _uninverted(places: dict[str, Any]) -> str:
    """OpenAlex gives an abstract as the places of each of its words."""
    words = {at: word for word, own in places.items() if isinstance(own, list) for at in own if isinstance(at, int)}
    return " ".join(words[at] for at in sorted(words))


def _is_author(creator: object) -> bool:
    return not isinstance(creator, dict) or creator.get("creatorType", "author") == "author"
