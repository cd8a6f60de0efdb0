from dataclasses import field

from msgspec.structs import replace

from attestary.domain.errors import Conflict, NotFound
from attestary.domain.linking.settings import LinkSettings
from attestary.domain.log.aggregate import Aggregate
from attestary.domain.log.footprint import Footprint
from attestary.domain.log.undo import Reversible
from attestary.domain.texts import one_line

MOST_PRESETS = 100


class PresetEvent(Reversible):
    preset_id: str
    name: str
    settings: LinkSettings

    def footprint(self) -> Footprint:
        return Footprint((("preset", self.preset_id), ("preset name", self.name)))


class PresetSaved(PresetEvent):
    TOPIC = "presets.saved"
    TEXT = "Saved the preset “{name}”"

    def apply(self, presets: "Presets") -> None:
        presets.saved[self.preset_id] = (self.name, self.settings)

    def undo(self, presets: "Presets") -> None:
        presets.delete(self.preset_id)


class PresetDeleted(PresetEvent):
    TOPIC = "presets.deleted"
    TEXT = "Deleted the preset “{name}”"

    def apply(self, presets: "Presets") -> None:
        del presets.saved[self.preset_id]

    def undo(self, presets: "Presets") -> None:
        presets.add(self.preset_id, self.name, self.settings)


class Presets(Aggregate):
    """A workspace's named link settings."""

    KIND = "presets"

    saved: dict[str, tuple[str, LinkSettings]] = field(default_factory=dict)

    def add(self, preset_id: str, name: str, settings: LinkSettings) -> None:
        name = one_line(name, "A preset's name", 100)
        if any(name == taken for taken, _ in self.saved.values()):
            raise Conflict("preset_name_taken", f"The organisation already has a preset named “{name}”.")
        if len(self.saved) >= MOST_PRESETS:
            raise Conflict("too_many_presets", f"An organisation can have {MOST_PRESETS} presets. Delete one first.")
        self.record(PresetSaved(preset_id, name, replace(settings, preset_id=None)))

    def delete(self, preset_id: str) -> None:
        if preset_id not in self.saved:
            raise NotFound("preset_not_found", "The organisation has no preset with this id.")
        self.record(PresetDeleted(preset_id, *self.saved[preset_id]))
