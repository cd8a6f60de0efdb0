"""What was filed. It is a copy, so nothing that happens to the case afterwards can change it."""

from msgspec import Struct

from attestary.domain.cases.evidence import Attachment, Document, Group
from attestary.domain.cases.things import CaseEvent
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.footprint import Footprint


class FiledExhibit(Struct, frozen=True):
    label: str  # Empty for a form.
    document: Document
    group: Group


class FiledText(Struct, frozen=True):
    """A section of the draft, or the whole of another letter."""

    id: str
    title: str
    text: str


class Filing(Struct, frozen=True, kw_only=True):
    id: str
    label: str
    filed_at: str
    file: Attachment
    exhibits: tuple[FiledExhibit, ...]
    letter: tuple[FiledText, ...]
    signed_off: bool
    overridden: tuple[str, ...]  # The errors that it was filed in spite of.


class Filed(CaseEvent):
    TOPIC, WEIGHT = "filing.made", 4
    TEXT = "Filed “{filing.label}”"
    KEPT = "A filing stays on record."
    filing: Filing

    def footprint(self) -> Footprint:
        return Footprint(needs=(("filing", self.filing.id),))


class FilingRecord(Aggregate):
    """A stream for each filing."""

    KIND = "filing"
