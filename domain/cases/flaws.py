from typing import Literal

from msgspec import Struct

UNCHECKED = "quotation_unchecked"


class Flaw(Struct, rename="camel", omit_defaults=True):
    code: str
    severity: Literal["error", "warning"]
    text: str
    req: str | None = None
    doc_id: str | None = None
    task_id: str | None = None

    @property
    def bars_filing(self) -> bool:
        """A quotation that could not be checked may be right, but it is not filed unless someone insists."""
        return self.severity == "error" or self.code == UNCHECKED


class FileFault(Struct, frozen=True):
    """What a look at a file found. It becomes a finding of the case's checks."""

    code: str
    severity: Literal["error", "warning"]
    text: str
