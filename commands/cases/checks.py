from datetime import UTC, datetime
from functools import partial

from attestary.commands.cases.reading import begin_reading, pages_of, readings_of
from attestary.commands.context import Context
from attestary.commands.files.page_reading import ReadingPorts
from attestary.domain.cases.case_file import CaseFile
from attestary.domain.cases.checks import flaws_of
from attestary.domain.cases.exhibit_texts import ExhibitReading, documents_as_bound
from attestary.domain.cases.flaws import Flaw
from attestary.domain.cases.quotation_checks import QuotationChecks, documents_to_read, unusable_files
from attestary.domain.log.read_model import Reader
from attestary.projections.cases.agent_changes import unreviewed
from attestary.projections.cases.views import readable_case


def check_case(context: Context, case_id: str, *, reading: ReadingPorts) -> list[Flaw]:
    return all_flaws(context.reader, readable_case(context.reader, context.caller, case_id), reading=reading)


def all_flaws(reader: Reader, case: CaseFile, *, reading: ReadingPorts) -> list[Flaw]:
    """Errors first. It may wait for the files that the letter quotes to be read."""
    flaws = [
        *flaws_of(case, len(unreviewed(reader, case.id).changes), datetime.now(UTC).date()),
        *quotation_flaws(case, reading=reading),
        *unusable_files(case, _readings(case, reading)),
    ]
    return sorted(flaws, key=lambda flaw: flaw.severity)


def quotation_flaws(case: CaseFile, *, reading: ReadingPorts) -> list[Flaw]:
    """Of the letter's quotations and pin cites, but for what is already filed."""
    if not (documents := documents_to_read(case)):
        return []
    begin_reading(reading, case.id, documents)
    checks = QuotationChecks(case.exhibits, _readings(case, reading), partial(pages_of, reading.texts, case.id))
    return [flaw for part in case.contents(only_new=True).letter for flaw in checks.flaws_of(part)]


def _readings(case: CaseFile, reading: ReadingPorts) -> dict[str, ExhibitReading]:
    documents = documents_as_bound(case.documents, case.filings)
    return {one.document.id: one for one in readings_of(reading.texts, case.id, documents)}
