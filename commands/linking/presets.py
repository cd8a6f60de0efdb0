from attestary.commands.ports.work import Work
from attestary.commands.workspaces.workspaces import workspace_as
from attestary.domain.ids import new_id
from attestary.domain.linking.presets import PresetEvent, Presets
from attestary.domain.linking.settings import LinkSettings


def add_preset(work: Work, workspace_id: str, name: str, settings: LinkSettings) -> str:
    workspace_as(work, workspace_id, "admin")
    preset_id = new_id()
    work.load(Presets, workspace_id).add(preset_id, name, settings)
    return preset_id


def delete_preset(work: Work, workspace_id: str, preset_id: str) -> None:
    workspace_as(work, workspace_id, "admin")
    work.load(Presets, workspace_id).delete(preset_id)


def may_undo(work: Work, event: PresetEvent) -> None:
    work.caller.require_person()
    workspace_as(work, event.header.trail, "admin")
