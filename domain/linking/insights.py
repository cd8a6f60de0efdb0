"""What readers do on an operator's documentation site."""

import re
from typing import Annotated, Literal

from msgspec import Meta, Struct
from msgspec.structs import replace

from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event

Action = Literal["page_view", "search", "playground_response", "playground_error", "feedback"]
Words = Annotated[str, Meta(max_length=500)]

# Readers paste addresses, keys and tokens into search boxes.
_PRIVATE = re.compile(r"\S+@\S+|(?=[\w.-]*\d)[\w.-]{24,}")


class Detail(Struct, frozen=True, omit_defaults=True):
    query: Words | None = None
    result_count: Annotated[int, Meta(ge=0, le=10**9)] | None = None
    status: Annotated[int, Meta(ge=0, le=599)] | None = None
    error: Words | None = None
    helpful: bool | None = None


class DocsUsed(Event):
    TOPIC = "docs_visit.used"
    TEXT = "A reader of the docs: {action} on {path}"
    action: Action
    path: str
    detail: Detail


class DocsVisit(Aggregate):
    KIND = "docs_visit"

    def note(self, action: Action, path: str, detail: Detail) -> None:
        query = _scrubbed(detail.query and " ".join(detail.query.lower().split()))
        clean = replace(detail, query=query, error=_scrubbed(detail.error))
        self.record(DocsUsed(action, re.split(r"[?#]", path)[0], clean))


def _scrubbed(text: str | None) -> str | None:
    return text and _PRIVATE.sub("[removed]", text)
