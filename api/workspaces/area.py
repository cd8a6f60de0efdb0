from attestary.api.area import Area
from attestary.api.workspaces import members, workspaces
from attestary.commands.workspaces.undo import may_undo
from attestary.domain.workspaces.workspace import Workspace
from attestary.projections.workspaces.members import members as member_rows
from attestary.projections.workspaces.workspaces import workspaces as workspace_rows

AREA = Area(
    routes=[workspaces.route, members.route],
    read_models=[workspace_rows, member_rows],
    undo_rights={Workspace: may_undo},
)
