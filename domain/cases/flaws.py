from typing import Literal

from msgspec import Struct


class Flaw(Struct, rename="camel", omit_defaults=True):
    code: str
    severity: Literal["error", "warning"]
    text: str
    req: str | None = None
    doc_id: str | None = None
    task_id: str | None = None


class FileFault(Struct, frozen=True):
    """What a look at a file found. It becomes a finding of the case's checks."""

    code: str
    severity: Literal["error", "warning"]
    text: str
