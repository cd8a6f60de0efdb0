"""A letter that takes the place of the draft's sections."""

from attestary.commands.cases.access import editing
from attestary.commands.cases.sign_off import present_exhibits
from attestary.commands.context import Context
from attestary.commands.documents.access import document_as
from attestary.commands.files.downloads import record_download
from attestary.commands.files.keeping import keep_file
from attestary.commands.ports.conversion import Converter
from attestary.commands.ports.files import Files
from attestary.commands.ports.manuscripts import OpenManuscript
from attestary.commands.ports.work import Work
from attestary.domain.cases.case import ONLY
from attestary.domain.cases.case_file import CaseFile
from attestary.domain.cases.draft import Draft, Letter
from attestary.domain.cases.evidence import Attachment, Evidence
from attestary.domain.errors import Invalid, NotFound
from attestary.domain.history.downloads import Downloaded
from attestary.domain.linking.paragraphs import OBJECT
from attestary.projections.cases import things
from attestary.projections.cases.cases import case_file, case_membership

WORD = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"


def use_document_as_letter(context: Context, case_id: str, doc_id: str) -> CaseFile:
    def step(work: Work) -> CaseFile:
        draft = editing(work, Draft, case_id)
        if document_as(work, doc_id, "viewer", hidden=True).workspace_id != case_id:
            message = "The letter must be one of the case's documents. Make it with the case's id as `X-Workspace-Id`."
            raise Invalid("other_workspace", message)
        if not (ONLY in draft.letters and draft.letters[ONLY].document_id == doc_id):
            _attach(work, case_id, Letter(id=ONLY, document_id=doc_id))
        return case_file(work, case_id)

    return context.commit(step)


def upload_letter(
    context: Context,
    case_id: str,
    *,
    data: bytes,
    filename: str,
    files: Files,
    open_manuscript: OpenManuscript,
    converter: Converter,
) -> CaseFile:
    """Its citations are read in today's numbers."""
    case_membership(context.reader, case_id, context.caller.account_id, "editor")
    faults = converter.inspect(data, filename).faults
    manuscript = open_manuscript(data)
    text = "\n".join(one.text.replace(OBJECT, "") for one in manuscript.paragraphs if one.container != "margin")
    prose = manuscript.prose()
    with files.staged(data) as file:
        attachment = Attachment(
            id=file.id, filename=filename, content_type=WORD, size=file.size, sha256=file.sha256, faults=faults
        )

        def step(work: Work) -> CaseFile:
            editing(work, Draft, case_id)
            cited = present_exhibits(work, case_id).meant_by(text)
            _attach(work, case_id, Letter(id=ONLY, file=attachment, text=text, prose=prose, cited=cited))
            keep_file(work, case_id, file)
            return case_file(work, case_id)

        return context.commit(step)


def download_letter(context: Context, case_id: str, *, files: Files) -> tuple[Attachment, bytes]:
    case_membership(context.reader, case_id, context.caller.account_id)
    letter = things.letters.peek(context.reader, case_id, ONLY)
    if letter is None or (file := letter.file) is None:
        raise NotFound("file_not_found", "This case's letter is not a Word file.")
    data = files.read(case_id, file.id)
    record_download(context, case_id, Downloaded(kind="file", name=file.filename, sha256=file.sha256))
    return file, data


def detach_letter(work: Work, case_id: str) -> None:
    editing(work, Draft, case_id).set_letter(None)


def _attach(work: Work, case_id: str, letter: Letter) -> None:
    work.load(Evidence, case_id).fix_numbers(present_exhibits(work, case_id).numbers)
    work.load(Draft, case_id).set_letter(letter)
