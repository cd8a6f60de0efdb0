from attestary.api.area import Area
from attestary.api.cases import activity, assistance, board, cases, drafts, evidence, files, people, trackers, visas
from attestary.commands.cases.access import may_undo
from attestary.domain.cases.things import Holder
from attestary.projections.cases.activity import case_activity
from attestary.projections.cases.agent_changes import agent_changes
from attestary.projections.cases.shelves import SHELF_MODELS

_MODULES = (visas, cases, people, activity, board, evidence, files, trackers, drafts, assistance)

AREA = Area(
    routes=[module.route for module in _MODULES],
    read_models=[*SHELF_MODELS, case_activity, agent_changes],
    undo_rights=dict.fromkeys(Holder.__subclasses__(), may_undo),
)
