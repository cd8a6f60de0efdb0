"""A person's word that they agree to one version of a document, as its hash fixes it."""

from dataclasses import field

from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.event import Event
from attestary.domain.log.footprint import Footprint

NOTICE = (
    "An assent records that a signed-in person agreed to the version with this hash. "
    "It is not a qualified electronic signature: this server does not check who a person is."
)


class Assented(Event):
    TOPIC = "assents.given"
    TEXT = "Assented to version {number}"
    KEPT = "An assent stays on record."
    account_id: str
    version_id: int
    number: int
    sha256: str

    def apply(self, assents: "Assents") -> None:
        assents.given_by.add(self.account_id)

    def footprint(self) -> Footprint:
        return Footprint(needs=(("version", str(self.number), "assents"),))


class Assents(Aggregate):
    """Its key is the version's number."""

    KIND = "assents"

    given_by: set[str] = field(default_factory=set)

    def give(self, assent: Assented) -> None:
        if assent.account_id not in self.given_by:
            self.record(assent)
