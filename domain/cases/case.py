from dataclasses import field
from typing import ClassVar, Literal

from attestary.domain.cases.things import Added, CaseEvent, Edited, Holder, Removed, Thing, ThingEvents, ThingsByKind
from attestary.domain.cases.visas import VISAS, Visa
from attestary.domain.errors import Malformed
from attestary.domain.log.footprint import Footprint

Stage = Literal["build", "file", "after"]

ONLY = "only"  # The id of a thing that a case has one of.


class Details(Thing, frozen=True, kw_only=True):
    NOUN = "case"
    visa: str
    status: str = "Building"
    stage: Stage = "build"
    target: str = ""
    receipt: str = ""
    field: str = ""
    attorney: str = ""
    reviewed_through: int = -1  # The index in the trail up to which a person has reviewed what agents did.


class Claim(Thing, frozen=True):
    """Its id is the criterion's name."""

    NOUN = "claim"


class CaseOpened(Added):
    TOPIC, OF, WEIGHT = "case.opened", Details, 4
    TEXT = "Opened the case"
    item: Details

    def footprint(self) -> Footprint:
        return Footprint(((),))


class CaseWithdrawn(Removed):
    TOPIC, OF, WEIGHT = "case.withdrawn", Details, 4
    TEXT = "Withdrew the case"
    item: Details


class DetailsEdited(Edited):
    TOPIC, OF = "case.edited", Details
    SENTENCES: ClassVar = {
        "status": "Set the status to “{value}”",
        "stage": "Set the stage to “{value}”",
        "target": "Set the target date to “{value}”",
        "receipt": "Set the receipt number to “{value}”",
        "field": "Set the field to “{value}”",
        "attorney": "Set the attorney to “{value}”",
    }


class AgentsReviewed(DetailsEdited):
    TOPIC = "case.agents_reviewed"

    @property
    def sentence(self) -> str:
        return f"Marked the agents' changes as {'reviewed' if self.value > self.previous else 'unreviewed'}"


class CriterionClaimed(Added):
    TOPIC, OF = "case.claimed", Claim
    TEXT = "Claimed “{item.id}”"
    item: Claim


class ClaimDropped(Removed):
    TOPIC, OF = "case.claim_dropped", Claim
    TEXT = "Dropped the claim “{item.id}”"
    item: Claim


class ModelConsulted(CaseEvent):
    TOPIC, WEIGHT = "case.model_consulted", 4
    TEXT = "{purpose} with {model}"
    KEPT = ""
    purpose: str
    provider: str
    model: str
    input_tokens: int
    output_tokens: int
    credits: int


class PacketExported(CaseEvent):
    """The proof of a packet. The file itself is not kept."""

    TOPIC = "case.packet_exported"
    TEXT = "Exported the packet as {format}"
    KEPT = ""
    format: str
    sha256: str
    size: int
    exhibits: list[str | None]  # The hash of each one's file, in order.
    checkpoint: str


class Case(Holder):
    """What makes a workspace a case: its visa, its particulars and the criteria that it claims."""

    KIND = "case"
    EVENTS: ClassVar = {
        Details: ThingEvents(added=CaseOpened, edited=DetailsEdited, removed=CaseWithdrawn),
        Claim: ThingEvents(added=CriterionClaimed, removed=ClaimDropped),
    }

    cases: dict[str, Details] = field(default_factory=dict)
    claims: dict[str, Claim] = field(default_factory=dict)

    def things_by_kind(self) -> ThingsByKind:
        return {Details: self.cases, Claim: self.claims}

    @property
    def details(self) -> Details:
        return self.cases[ONLY]

    @property
    def visa(self) -> Visa:
        return VISAS[self.details.visa]

    def toggle_claim(self, criterion: str, wanted: bool | None = None) -> bool:
        """With `wanted`, the claim is set or cleared, whatever it was."""
        if criterion not in self.visa.reqs:
            raise Malformed("unknown_criterion", f"{self.visa.name} has no such criterion. See GET /api/visa-types.")
        if wanted == (criterion in self.claims):
            return wanted
        if criterion in self.claims:
            self.remove(self.claims[criterion])
        else:
            self.add(Claim(id=criterion))
        return criterion in self.claims

    def review_agents(self, through: int) -> None:
        if through > (previous := self.details.reviewed_through):
            self.record(AgentsReviewed(ONLY, ONLY, "reviewed_through", through, previous))
