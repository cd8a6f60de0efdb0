from dataclasses import dataclass
from functools import cached_property

from attestary.domain.cases.board import Column, Task
from attestary.domain.cases.case import Details
from attestary.domain.cases.draft import Brief, Finding, Section
from attestary.domain.cases.evidence import Document, Group
from attestary.domain.cases.exhibits import Exhibits
from attestary.domain.cases.trackers import Field, Record, Tracker
from attestary.domain.cases.visas import VISAS, Visa


@dataclass(frozen=True)
class CaseFile:
    """All of a case at one moment. Each list is in its order."""

    id: str
    name: str
    details: Details
    claims: frozenset[str]
    columns: list[Column]
    tasks: list[Task]
    groups: list[Group]
    documents: list[Document]
    trackers: list[Tracker]
    fields: list[Field]
    records: list[Record]
    brief: Brief | None
    sections: list[Section]
    findings: list[Finding]

    @property
    def visa(self) -> Visa:
        return VISAS[self.details.visa]

    @cached_property
    def exhibits(self) -> Exhibits:
        return Exhibits(self.groups, self.documents)
