from attestary.api.area import Area
from attestary.api.cases import (
    activity,
    assistance,
    board,
    cases,
    checks,
    drafts,
    evidence,
    exhibits,
    files,
    filings,
    letters,
    packets,
    people,
    publications,
    trackers,
    visas,
)
from attestary.commands.cases.access import may_undo
from attestary.domain.cases.board import Board
from attestary.domain.cases.case import Case
from attestary.domain.cases.draft import Draft
from attestary.domain.cases.evidence import Evidence
from attestary.domain.cases.trackers import Trackers
from attestary.projections.cases.models import CASE_MODELS

_MODULES = (
    *(visas, cases, people, activity, board, evidence, files, trackers, drafts, assistance, publications),
    *(exhibits, letters, checks, packets, filings),
)

AREA = Area(
    routes=[module.route for module in _MODULES],
    read_models=CASE_MODELS,
    undo_rights=dict.fromkeys((Case, Board, Evidence, Trackers, Draft), may_undo),
)
