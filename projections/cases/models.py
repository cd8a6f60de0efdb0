from typing import Any

from attestary.domain.log.read_model import ReadModel
from attestary.projections.cases.activity import case_activity
from attestary.projections.cases.agent_changes import agent_changes
from attestary.projections.cases.filings import case_filings, case_numbering
from attestary.projections.cases.things import THING_MODELS, removed_things

CASE_MODELS: list[ReadModel[Any]] = [
    *THING_MODELS,
    removed_things,
    case_numbering,
    case_filings,
    case_activity,
    agent_changes,
]
