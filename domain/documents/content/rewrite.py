from typing import NamedTuple

from attestary.domain.documents.content.aligning import aligned
from attestary.domain.documents.content.body import Body
from attestary.domain.documents.content.flow import Flow
from attestary.domain.documents.content.html_reading import flow_of
from attestary.domain.documents.content.html_writing import html_of


class Plan(NamedTuple):
    revision: int
    update: bytes | None
    html: str


class Rewrite:
    """Whole new content. Make it and plan it before the transaction: the plan is kept unless an edit comes between."""

    def __init__(self, html: str | Flow) -> None:
        self.flow = flow_of(html) if isinstance(html, str) else html
        self._plan: Plan | None = None

    @property
    def html(self) -> str:
        """As the document holds it, once planned."""
        return self._plan.html if self._plan else html_of(self.flow)

    def plan(self, body: Body) -> Plan:
        if self._plan is None or self._plan.revision != body.revision:
            body.require_room_for(self.flow)
            if body.is_too_long_to_compare:
                self._plan = Plan(body.revision, body.replacement_by(self.flow), html_of(self.flow))
            else:
                wanted = aligned(body.flow, self.flow)
                self._plan = Plan(body.revision, body.update_to(wanted), html_of(wanted))
        return self._plan
