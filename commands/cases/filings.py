"""Filing: the numbers, the letter and the bytes are fixed for good."""

import msgspec

from attestary.commands.cases.access import editing
from attestary.commands.cases.checks import all_flaws
from attestary.commands.cases.packet import PacketOptions, PacketPorts, case_and_checkpoint, make_packet
from attestary.commands.context import Context
from attestary.commands.files.downloads import record_download
from attestary.commands.files.keeping import keep_file
from attestary.commands.files.page_reading import ReadingPorts
from attestary.commands.ports.files import Files
from attestary.commands.ports.work import Work
from attestary.domain.cases.case_file import CaseFile
from attestary.domain.cases.evidence import Attachment, Evidence
from attestary.domain.cases.filings import Filed, FiledExhibit, Filing, FilingRecord
from attestary.domain.cases.flaws import Flaw
from attestary.domain.errors import Conflict
from attestary.domain.history.downloads import Downloaded
from attestary.domain.ids import new_id
from attestary.domain.texts import one_line
from attestary.projections.cases.cases import case_membership
from attestary.projections.cases.views import readable_case, readable_filing

_MEDIA_TYPES = {"pdf": "application/pdf", "zip": "application/zip"}


def file_case(
    context: Context, case_id: str, options: PacketOptions, *, force: bool, ports: PacketPorts, reading: ReadingPorts
) -> Filing:
    """The packet holds what no earlier filing has. `force` files despite errors, and records them."""
    case_membership(context.reader, case_id, context.caller.account_id, "editor")
    context.caller.require_person()
    label = one_line(options.title, "The label")
    case, checkpoint = case_and_checkpoint(context, case_id, signing=ports.signing)
    contents = case.contents(only_new=True)
    if not (contents.letter or contents.forms or contents.exhibits):
        raise Conflict("nothing_to_file", "There is no letter, form or final exhibit that is not yet filed.")
    errors = [flaw for flaw in all_flaws(context.reader, case, reading=reading) if flaw.bars_filing]
    if errors and not force:
        raise _not_fit(errors)
    packet = make_packet(context, case, checkpoint, options._replace(only_new=True, title=label), ports=ports)
    with packet.file as made:
        made.seek(0)
        data = made.read()

    with ports.files.staged(data) as file:

        def step(work: Work) -> Filing:
            evidence = editing(work, Evidence, case_id)
            if _what_is_filed(readable_case(work, work.caller, case_id)) != _what_is_filed(case):
                raise Conflict("case_changed", "The case changed while its packet was made, so nothing was filed.")
            filing = Filing(
                id=new_id(),
                label=label,
                filed_at=work.now,
                file=Attachment(
                    id=file.id,
                    filename=f"{label}.{packet.extension}",
                    content_type=_MEDIA_TYPES[packet.extension],
                    size=file.size,
                    sha256=file.sha256,
                ),
                exhibits=tuple(FiledExhibit(*exhibit) for exhibit in (*contents.forms, *contents.exhibits)),
                letter=tuple(part.as_filed for part in contents.letter),
                signed_off=case.is_signed_off,
                overridden=tuple(error.text for error in errors),
            )
            evidence.fix_numbers(case.exhibits.numbers, [exhibit.document.id for exhibit in contents.exhibits])
            keep_file(work, case_id, file)
            work.load(FilingRecord, case_id, filing.id).record(Filed(filing))
            return filing

        return context.commit(step)


def download_filing(context: Context, case_id: str, filing_id: str, *, files: Files) -> tuple[Attachment, bytes]:
    file = readable_filing(context.reader, context.caller, case_id, filing_id).file
    data = files.read(case_id, file.id)
    record_download(
        context, case_id, Downloaded(kind="file", name=file.filename, thing_id=filing_id, sha256=file.sha256)
    )
    return file, data


def _what_is_filed(case: CaseFile) -> object:
    revision = case.letter_document and case.letter_document.revision
    return case.name, case.contents(only_new=True), case.is_signed_off, revision


def _not_fit(errors: list[Flaw]) -> Conflict:
    count = f"{len(errors)} error{'s' * (len(errors) > 1)}"
    message = f"The checks found {count}, so nothing was filed. {errors[0].text} To file regardless, send `force`."
    return Conflict("checks_failed", message, findings=msgspec.to_builtins(errors))
