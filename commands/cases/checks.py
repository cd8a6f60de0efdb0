from datetime import UTC, datetime

from attestary.commands.context import Context
from attestary.commands.ports.files import Files
from attestary.domain.cases.case_file import CaseFile
from attestary.domain.cases.checks import flaws_of
from attestary.domain.cases.flaws import Flaw
from attestary.domain.log.read_model import Reader
from attestary.projections.cases.agent_changes import unreviewed
from attestary.projections.cases.views import readable_case


def check_case(context: Context, case_id: str, *, files: Files) -> list[Flaw]:
    return all_flaws(context.reader, readable_case(context.reader, context.caller, case_id), files=files)


def all_flaws(reader: Reader, case: CaseFile, *, files: Files) -> list[Flaw]:
    """Errors first."""
    return flaws_of(case, len(unreviewed(reader, case.id).changes), datetime.now(UTC).date())
