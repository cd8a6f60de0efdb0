from attestary.api.area import Area
from attestary.api.cases import (
    activity,
    assistance,
    board,
    cases,
    drafts,
    evidence,
    files,
    filing,
    people,
    publications,
    trackers,
    visas,
)
from attestary.commands.cases.access import may_undo
from attestary.domain.cases.things import Holder
from attestary.projections.cases.models import CASE_MODELS

_MODULES = (visas, cases, people, activity, board, evidence, files, trackers, drafts, assistance, publications, filing)

AREA = Area(
    routes=[module.route for module in _MODULES],
    read_models=CASE_MODELS,
    undo_rights=dict.fromkeys(Holder.__subclasses__(), may_undo),
)
