from attestary.api.cases.drafts import CaseDraft, draft_response
from attestary.api.cases.files import FILE_LIMIT, filename_of
from attestary.api.cases.wire import CASE, Wire
from attestary.api.http.call import Call
from attestary.api.http.contracts import CASES
from attestary.api.http.media_types import BINARY
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.replies import Content, as_it_is, attachment
from attestary.commands.cases import letters as commands
from attestary.commands.ports.work import Work

route = Routes(CASES, "Case draft")


class LetterChoice(Wire):
    document_id: str


@route(f"PUT {CASE}/letter", allow=account_holder)
def use_document_as_letter(call: Call, case_id: str, body: LetterChoice) -> CaseDraft:
    """One of the case's collaborative documents takes the place of the sections. It fixes the exhibits' numbers."""
    return call.run(
        lambda context: commands.use_document_as_letter(context, case_id, body.document_id), reply=draft_response
    )


@route(f"PUT {CASE}/letter/file", allow=account_holder, body_limit=FILE_LIMIT)
def upload_letter(call: Call, case_id: str, raw: bytes) -> CaseDraft:
    """The body is a Word file, which takes the place of the sections. It fixes the exhibits' numbers."""
    services, filename = call.services, filename_of(call)
    return call.run(
        lambda context: commands.upload_letter(
            context,
            case_id,
            data=raw,
            filename=filename,
            files=services.files,
            open_manuscript=services.open_manuscript,
            converter=services.converter,
        ),
        reply=draft_response,
    )


@route(f"GET {CASE}/letter/file", allow=account_holder)
def download_letter(call: Call, case_id: str) -> Content:
    """The file that was uploaded as the case's letter."""
    file, data = call.run(
        lambda context: commands.download_letter(context, case_id, files=call.services.files), reply=as_it_is
    )
    call.headers["content-disposition"] = attachment(file.filename)
    return Content(data, BINARY)


@route(f"DELETE {CASE}/letter", allow=account_holder, status=204)
def detach_letter(work: Work, case_id: str) -> None:
    """The draft's sections are the letter again."""
    commands.detach_letter(work, case_id)
