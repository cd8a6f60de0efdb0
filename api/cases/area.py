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
    reading,
    trackers,
    visas,
)
from attestary.commands.cases.access import may_undo
from attestary.commands.cases.reading import BackgroundReading
from attestary.domain.cases.board import Board
from attestary.domain.cases.case import Case
from attestary.domain.cases.draft import Draft
from attestary.domain.cases.evidence import Evidence
from attestary.domain.cases.trackers import Trackers
from attestary.infra.background import PeriodicTask
from attestary.infra.store.page_texts import PAGE_TEXTS
from attestary.projections.cases.file_changes import case_file_changes
from attestary.projections.cases.models import CASE_MODELS

_MODULES = (
    *(visas, cases, people, activity, board, evidence, files, trackers, drafts, assistance, publications),
    *(exhibits, letters, checks, packets, filings, reading),
)

AREA = Area(
    routes=[module.route for module in _MODULES],
    read_models=[*CASE_MODELS, case_file_changes],
    tasks=lambda services: [PeriodicTask("reading", 0.5, BackgroundReading(services.reading).run, threads=1)],
    caches=[PAGE_TEXTS],
    undo_rights=dict.fromkeys((Case, Board, Evidence, Trackers, Draft), may_undo),
)
