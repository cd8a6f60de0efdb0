import msgspec
from msgspec import Struct

JSON = "application/json"
TEXT = "text/plain; charset=utf-8"


class Ok(Struct):
    ok: bool = True


class Content(Struct):
    """What a responder returns in place of a value, when the body is not to be encoded as JSON."""

    data: bytes
    media_type: str


class Reply(Struct):
    status: int
    headers: dict[str, str]
    body: bytes | None = None


def render(result: object, status: int, headers: dict[str, str]) -> Reply:
    if result is None:
        return Reply(status, {**headers})
    if isinstance(result, Content):
        return Reply(status, {"content-type": result.media_type, **headers}, result.data)
    return Reply(status, {"content-type": JSON, **headers}, msgspec.json.encode(result))
