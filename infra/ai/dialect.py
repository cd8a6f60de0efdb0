"""What an adapter must know of its provider's protocol. Dialects do no I/O."""

from typing import Any, Literal, Protocol

from msgspec import Struct

from attestary.commands.ports.ai import Prompt

Body = dict[str, Any]
Ending = Literal["finished", "truncated", "refused", "off_schema"]


class Reply(Struct, frozen=True):
    text: str
    ending: Ending
    model: str | None
    input_tokens: int
    output_tokens: int


class Dialect(Protocol):
    name: str
    usual_model: str
    url: str
    headers: dict[str, str]
    schema_field: str  # The field of the body that asks for structured output.
    times_its_throttling: bool  # Whether each 429 that will pass says when.

    def body(self, prompt: Prompt, model: str) -> Body: ...

    def sent(self, prompt: Prompt, body: Body) -> Prompt:
        """The prompt with only the cap, schema, seed and temperature that this body of it holds."""

    def read(self, reply: object) -> Reply:
        """Raises `msgspec.ValidationError` for JSON that is no completion."""


def chat(prompt: Prompt) -> list[dict[str, str]]:
    system = [{"role": "system", "content": prompt.system}] if prompt.system else []
    return [*system, {"role": "user", "content": prompt.user}]


def present(**fields: object) -> Body:
    """Servers differ on what a null means, and agree on an absent field."""
    return {name: value for name, value in fields.items() if value is not None}
