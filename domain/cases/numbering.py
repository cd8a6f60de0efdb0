"""Exhibit numbers, once they no longer follow the criteria."""

from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from attestary.domain.cases.things import SIGNED_FOR, CaseEvent
from attestary.domain.log.footprint import Footprint
from attestary.domain.log.undo import Reversible

_ORDER = ("order",)


class Numbering(Struct, frozen=True):
    is_fixed: bool = False
    numbers: dict[str, int] = {}  # By document. One that is deleted stays here, so that its number is not given again.
    filed: tuple[str, ...] = ()  # The documents whose numbers can never change.

    @property
    def last(self) -> int:
        return max(self.numbers.values(), default=0)


class NumberingEvent(CaseEvent):
    WEIGHT = 0

    def applied_to(self, numbering: Numbering) -> Numbering:
        raise NotImplementedError

    def apply(self, evidence: Any) -> None:
        evidence.numbering = self.applied_to(evidence.numbering)

    def footprint(self) -> Footprint:
        return Footprint(needs=(_ORDER,))


class NumbersFixed(NumberingEvent):
    TOPIC = "evidence.numbers_fixed"
    TEXT = "Fixed the exhibits' numbers"
    KEPT = ""
    numbers: dict[str, int]
    filed: tuple[str, ...]

    def applied_to(self, numbering: Numbering) -> Numbering:
        return Numbering(is_fixed=True, numbers=self.numbers, filed=self.filed)


class NumberGiven(NumberingEvent):
    """None takes the number back, from what has become a form or a part of another exhibit."""

    TOPIC = "evidence.number_given"
    TEXT = "Settled an exhibit's number"
    KEPT = ""
    id: str
    number: int | None

    def applied_to(self, numbering: Numbering) -> Numbering:
        others = {one: number for one, number in numbering.numbers.items() if one != self.id}
        return replace(numbering, numbers=others | {self.id: self.number} if self.number else others)


class ExhibitsOrdered(NumberingEvent, Reversible):
    TOPIC, WEIGHT = "evidence.ordered", 3
    TEXT = "Put the exhibits in a new order"
    numbers: dict[str, int]
    previous: dict[str, int]

    def applied_to(self, numbering: Numbering) -> Numbering:
        return replace(numbering, numbers=self.numbers)

    def undo(self, evidence: Any) -> None:
        evidence.record(ExhibitsOrdered(self.previous, evidence.numbering.numbers))

    def footprint(self) -> Footprint:
        return Footprint((_ORDER,), (SIGNED_FOR,))
