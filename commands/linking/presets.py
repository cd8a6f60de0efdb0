from attestary.commands.ports.work import Work
from attestary.commands.workspaces.workspaces import workspace_as
from attestary.domain.ids import new_id
from attestary.domain.linking.presets import PresetEvent, Presets
from attestary.domain.linking.settings import LinkSettings
from attestary.projections.workspaces.members import current_workspace


def add_preset(work: Work, named_workspace: str, name: str, settings: LinkSettings) -> str:
    workspace_id = current_workspace(work, work.caller, named_workspace)
    workspace_as(work, workspace_id, "admin")
    preset_id = new_id()
    work.load(Presets, workspace_id).add(preset_id, name, settings)
    return preset_id


def delete_preset(work: Work, named_workspace: str, preset_id: str) -> None:
    workspace_id = current_workspace(work, work.caller, named_workspace)
    workspace_as(work, workspace_id, "admin")
    work.load(Presets, workspace_id).delete(preset_id)


def may_undo(work: Work, event: PresetEvent) -> None:
    work.caller.require_person()
    workspace_as(work, event.header.trail, "admin")
