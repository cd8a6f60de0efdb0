from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.footprint import Footprint
from attestary.domain.log.undo import Reversible


class Labelled(Reversible):
    TOPIC = "label.set"
    TEXT = "Changed the name that a document has in the files"
    PRIVATE = True
    name: str
    previous: str

    def apply(self, label: "Label") -> None:
        label.name = self.name

    def undo(self, label: "Label") -> None:
        label.set(self.previous)

    def footprint(self) -> Footprint:
        return Footprint((("label", self.header.stream),))


class Label(Aggregate):
    """A document's name in one tree, if that is not its title. A stream of its own is erased with the document."""

    KIND = "label"

    name: str = ""

    def set(self, name: str) -> None:
        if name != self.name:
            self.record(Labelled(name, self.name))
