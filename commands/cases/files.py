"""The files of a case's evidence."""

from attestary.commands.cases.access import editing
from attestary.commands.cases.evidence import edit_document
from attestary.commands.context import Context
from attestary.commands.files.downloads import record_download
from attestary.commands.files.keeping import keep_file
from attestary.commands.ports.conversion import Converter
from attestary.commands.ports.files import Files
from attestary.commands.ports.work import Work
from attestary.domain.cases.evidence import Attachment, Document, Evidence
from attestary.domain.errors import Malformed, NotFound
from attestary.domain.history.downloads import Downloaded
from attestary.projections.cases.views import evidence_document


def detach_file(work: Work, case_id: str, document_id: str) -> None:
    _attachment_of(editing(work, Evidence, case_id).get(Document, document_id))
    edit_document(work, case_id, document_id, file=None)


def attach_file(
    context: Context,
    case_id: str,
    document_id: str,
    *,
    data: bytes,
    filename: str,
    content_type: str,
    files: Files,
    converter: Converter,
) -> Attachment:
    evidence_document(context.reader, context.caller, case_id, document_id, "editor")
    if not data:
        raise Malformed("empty_file", "The file is empty.")
    found = converter.inspect(data, filename)
    with files.staged(data) as file:
        attachment = Attachment(
            id=file.id,
            filename=filename,
            content_type=content_type,
            size=file.size,
            sha256=file.sha256,
            page_count=found.page_count,
            faults=found.faults,
        )

        def step(work: Work) -> Attachment:
            edit_document(work, case_id, document_id, file=attachment)
            keep_file(work, case_id, file)
            return attachment

        return context.commit(step)


def download_file(context: Context, case_id: str, document_id: str, *, files: Files) -> tuple[Attachment, bytes]:
    attachment = _attachment_of(evidence_document(context.reader, context.caller, case_id, document_id, "viewer"))
    data = files.read(case_id, attachment.id)
    download = Downloaded(kind="evidence", name=attachment.filename, thing_id=document_id, sha256=attachment.sha256)
    record_download(context, case_id, download)
    return attachment, data


def _attachment_of(document: Document) -> Attachment:
    if document.file is None:
        raise NotFound("file_not_found", "This document has no file.")
    return document.file
