"""Multipart forms, decoded by a struct: a field is a file, a text, or JSON."""

from collections import defaultdict
from functools import cache
from io import BytesIO
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin

import falcon
import msgspec
from falcon.media import MultipartFormHandler
from msgspec import Struct

from attestary.api.http.bodies import decode_json, decode_query
from attestary.domain.errors import Malformed

Form = TypeVar("Form", bound=Struct)

MULTIPART = "multipart/form-data"
URL_ENCODED = "application/x-www-form-urlencoded"

_parser = MultipartFormHandler()
_parser.parse_options.max_body_part_count = 10_000


class Upload(Struct):
    filename: str
    data: bytes


class UrlEncoded(Struct):
    """The base of a form that comes as a query does, not in parts."""


def decode_form(body: bytes, content_type: str | None, kind: type[Form]) -> Form:
    if issubclass(kind, UrlEncoded):
        return decode_query(falcon.uri.parse_query_string(body.decode(errors="replace")), kind)
    parts = _parts(body, content_type or "")
    values = {}
    for field in form_fields(kind):
        if given := [part for part in parts[field.encode_name] if part.data or part.filename]:
            values[field.name] = _value(given, value_type(field), field.encode_name)
        elif field.required:
            raise Malformed("missing_field", f"The form lacks the field `{field.encode_name}`.")
    return kind(**values)


@cache
def form_fields(kind: type[Struct]) -> tuple[msgspec.structs.FieldInfo, ...]:
    return msgspec.structs.fields(kind)


def value_type(field: msgspec.structs.FieldInfo) -> Any:
    if get_origin(field.type) in (UnionType, Union):
        return next(option for option in get_args(field.type) if option is not NoneType)
    return field.type


def is_text(kind: Any) -> bool:
    return kind is str or get_origin(kind) is Literal


def _parts(body: bytes, content_type: str) -> defaultdict[str | None, list[Upload]]:
    if not content_type.lower().startswith(MULTIPART):
        raise Malformed("not_a_form", f"Send the request as {MULTIPART}.")
    parts = defaultdict(list)
    try:
        for part in _parser.deserialize(BytesIO(body), content_type, len(body)):
            parts[part.name].append(Upload(filename=part.filename or "", data=part.stream.read()))
    except (falcon.HTTPError, ValueError) as error:
        cause = getattr(error, "description", None) or "a part's headers are unreadable"
        raise Malformed("invalid_form", f"The form cannot be read: {cause}.") from None
    return parts


def _value(parts: list[Upload], kind: Any, name: str) -> object:
    data = parts[-1].data
    if get_origin(kind) is list and not data.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"["):
        data = b"[" + b",".join(part.data for part in parts) + b"]"  # OpenAPI clients send a part for each item.
    elif len(parts) > 1:
        raise Malformed("repeated_field", f"The form has the field `{name}` more than once.")
    if kind is Upload:
        return parts[0]
    if is_text(kind):
        data = msgspec.json.encode(data.decode(errors="replace").strip())
    try:
        return decode_json(data, kind, f"The field `{name}`")
    except Malformed as refusal:
        raise Malformed(refusal.code, refusal.message, error="Invalid JSON in form data") from None
