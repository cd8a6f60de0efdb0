from contextlib import suppress

from msgspec import Struct

from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import Invalid, NotAMember
from attestary.domain.linking.presets import PresetDeleted, Presets, PresetSaved
from attestary.domain.linking.settings import LinkSettings
from attestary.domain.log.read_model import Reader, Rows, read_model
from attestary.projections.workspaces.members import current_workspace, membership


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
            Preset(
                id=event.preset_id,
                workspace_id=header.trail,
                name=event.name,
                settings=event.settings,
                created_at=header.time,
                updated_at=header.time,
            ),
            event.preset_id,
        )
    else:
        rows.delete(event.preset_id)


def presets_of(reader: Reader, workspace_id: str) -> list[Preset]:
    return sorted(reader.find(presets, {"stream": Presets.stream(workspace_id)}), key=lambda preset: preset.name)


def preset_by_id(reader: Reader, preset_id: str) -> Preset | None:
    return next(iter(reader.find(presets, {"id": preset_id})), None)


def usable_preset(reader: Reader, caller: Caller, preset_id: str) -> Preset:
    """One of the organisation whose key this is, or of one that the caller belongs to."""
    if preset := preset_by_id(reader, preset_id):
        with suppress(NotAMember):
            if preset.workspace_id != caller.workspace_id:
                membership(reader, preset.workspace_id, caller.account_id)
            return preset
    raise Invalid("preset_not_found", "None of your organisations has a preset with this preset_id.")


def organisation_presets(reader: Reader, caller: Caller, named_workspace: str) -> list[Preset]:
    return presets_of(reader, current_workspace(reader, caller, named_workspace))
