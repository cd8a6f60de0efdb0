"""Language models, as every area of the product asks them. Each failure is `Unavailable`, with an `ai_` code."""

import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, Protocol, TypeVar

import msgspec
import orjson
from msgspec import Struct
from msgspec.structs import replace

from attestary.domain import lenient_json
from attestary.domain.errors import Unavailable

_SURROGATE = re.compile("[\ud800-\udfff]")
_OBJECT_START = re.compile(r'\{\s*["}]')
_BARE_LIST = re.compile(r"[^\[{]*(\[\s*(?:\{.*)?\])[^\]}]*", re.DOTALL)
_MOST_OBJECTS = 100

_Answer = TypeVar("_Answer", bound=Struct)


class Prompt(Struct, frozen=True):
    system: str
    user: str
    max_tokens: int  # A reasoning model spends its thoughts from this budget too.
    json_schema: dict[str, Any] | None = None
    seed: int | None = None
    temperature: float | None = None
    provider: str | None = None
    model: str | None = None


class Completion(Struct, frozen=True):
    """`text` is never blank, is `storable`, and holds no think-block. A count that was not reported is 0."""

    text: str
    provider: str
    model: str
    input_tokens: int
    output_tokens: int
    truncated: bool
    sent: Prompt  # What was really asked. A provider may take no seed, or have refused the first request.


class ProviderInfo(Struct, frozen=True, rename="camel"):
    provider: str
    models: tuple[str, ...]
    default_model: str


class Defaults(Struct, frozen=True):
    provider: str | None = None
    model: str | None = None


class Providers(Struct, frozen=True):
    providers: tuple[ProviderInfo, ...]
    defaults: Defaults


class Models(Protocol):
    def complete(self, prompt: Prompt) -> Completion:
        """Blocks for as long as the model takes, so call it outside any transaction."""

    def require(self, provider: str | None = None) -> None:
        """Refuse with `ai_unavailable` unless this provider, or else the default one, is configured. No I/O."""

    def providers(self) -> Providers:
        """What is configured. No I/O."""


def complete_as(models: Models, prompt: Prompt, kind: type[_Answer]) -> tuple[_Answer, Completion]:
    """An answer in the shape of `kind`. A malformed one is asked for once more, and both calls' tokens count."""
    prompt = _asking_for(kind, prompt)
    first = uncut(models.complete(prompt))
    try:
        return _read(first.text, kind), first
    except ValueError as fault:
        correction = f"Your last reply could not be used ({fault}). Reply with the JSON object only."
    second = uncut(models.complete(replace(prompt, user=f"{prompt.user}\n\n{correction}")))
    try:
        answer = _read(second.text, kind)
    except ValueError:
        raise Unavailable("ai_malformed", "The model twice replied in another form than was asked for.") from None
    return answer, replace(
        second,
        input_tokens=first.input_tokens + second.input_tokens,
        output_tokens=first.output_tokens + second.output_tokens,
    )


def storable(text: str) -> str:
    """Without NUL, which PostgreSQL refuses, and lone surrogates, which UTF-8 cannot encode."""
    return without_surrogates(text.replace("\0", ""))


def without_surrogates(text: str) -> str:
    return _SURROGATE.sub("\ufffd", text)


def _asking_for(kind: type[Struct], prompt: Prompt) -> Prompt:
    """The schema is spelled out too, for servers that ignore or refuse structured output."""
    root = msgspec.json.schema(kind)
    reference, definitions = root["$ref"], root["$defs"]
    name = reference.rpartition("/")[2]
    schema = dict(definitions[name])  # Providers want an object at the root, not a reference to one.
    if orjson.dumps(reference) not in orjson.dumps(definitions):
        del definitions[name]
    if definitions:
        schema["$defs"] = definitions
    instruction = "Reply with one JSON object, and nothing else, that fits this JSON Schema:"
    system = f"{prompt.system}\n\n{instruction}\n{orjson.dumps(schema).decode()}"
    return replace(prompt, system=system.lstrip(), json_schema=schema)


def uncut(completion: Completion) -> Completion:
    if completion.truncated:
        raise Unavailable("ai_truncated", "The model reached its token limit before it finished its reply.")
    return completion


def _read(text: str, kind: type[_Answer]) -> _Answer:
    """The answer is the longest object. Shorter ones are examples in the prose, or scraps of a broken answer."""
    if len(names := kind.__struct_encode_fields__) == 1 and (bare := _BARE_LIST.fullmatch(text)):
        text = f'{{"{names[0]}": {bare[1]}}}'  # Models that are held to no schema drop a wrapper that says nothing.
    try:
        _, found = max(islice(_objects(text), _MOST_OBJECTS), key=lambda each: each[0], default=(0, None))
        if found is None:
            raise ValueError("it holds no valid JSON object")
        # Otherwise any object at all would pass for a struct whose fields have defaults.
        if found and found.keys().isdisjoint(names):
            raise ValueError("it has none of the schema's properties")
        # JSON escapes can bring back what the text itself was cleaned of.
        return msgspec.json.decode(msgspec.json.encode(map_strings(found, storable)), type=kind)
    except (msgspec.DecodeError, RecursionError) as error:
        raise ValueError(str(error)) from None


def _objects(text: str) -> Iterator[tuple[int, dict[str, Any] | None]]:
    """Each outermost JSON object with its length, or None with the length at which it broke."""
    end = 0
    while opening := _OBJECT_START.search(text, end):
        try:
            found, end = lenient_json.parse_at(text, opening.start())
        except lenient_json.BrokenJson as error:
            found, end = None, error.pos
        yield end - opening.start(), found


def map_strings(value: object, change: Callable[[str], str]) -> object:
    """A JSON value with each of its strings and keys changed."""
    match value:
        case str():
            return change(value)
        case list():
            return [map_strings(item, change) for item in value]
        case dict():
            return {change(key): map_strings(item, change) for key, item in value.items()}
    return value
