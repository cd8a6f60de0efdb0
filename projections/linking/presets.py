from msgspec import Struct

from attestary.domain.linking.presets import PresetDeleted, Presets, PresetSaved
from attestary.domain.linking.settings import LinkSettings
from attestary.domain.log.read_model import Reader, Rows, read_model


class Preset(Struct, frozen=True):
    id: str
    workspace_id: str
    name: str
    settings: LinkSettings
    created_at: str
    updated_at: str


@read_model(Preset, ("id",))
def presets(rows: Rows[Preset], event: PresetSaved | PresetDeleted) -> None:
    header = event.header
    if isinstance(event, PresetSaved):
        rows.put(
            Preset(event.preset_id, header.trail, event.name, event.settings, header.time, header.time), event.preset_id
        )
    else:
        rows.delete(event.preset_id)


def presets_of(reader: Reader, workspace_id: str) -> list[Preset]:
    return sorted(reader.find(presets, {"stream": Presets.stream(workspace_id)}), key=lambda preset: preset.name)


def preset_by_id(reader: Reader, preset_id: str) -> Preset | None:
    return next(iter(reader.find(presets, {"id": preset_id})), None)
