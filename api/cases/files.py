import mimetypes
import re
from urllib.parse import unquote

from msgspec.structs import asdict

from attestary.api.cases.evidence import DOC, DocFile, file_response
from attestary.api.http.bodies import MEGABYTE, BodyLimit
from attestary.api.http.call import Call
from attestary.api.http.contracts import CASES
from attestary.api.http.media_types import BINARY
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.replies import Content, as_it_is, attachment
from attestary.commands.cases.files import attach_file, detach_file, download_file
from attestary.commands.ports.work import Work
from attestary.domain.cases.evidence import Attachment
from attestary.domain.cases.flaws import FileFault

FILE_LIMIT = BodyLimit(25 * MEGABYTE, "The file is over the limit of 25 MB.")

_MEDIA_TYPE = re.compile(r"[a-z0-9][\w!#$&^.+-]{0,126}/[a-z0-9][\w!#$&^.+-]{0,126}", re.ASCII)
_UNTOLD = (BINARY, "application/x-www-form-urlencoded")  # The second is what curl sends unless it is told otherwise.

route = Routes(CASES, "Case evidence")


class UploadedFile(DocFile):
    page_count: int | None  # As an exhibit, if that is known.
    findings: list[FileFault]


@route(f"POST {DOC}/file", allow=account_holder, status=201, body_limit=FILE_LIMIT)
def upload_evidence_file(call: Call, case_id: str, document_id: str, raw: bytes) -> UploadedFile:
    """The body is the file, of up to 25 MB. `X-Filename` gives its name, percent-encoded.

    The file is kept whatever `findings` says of it.
    """
    filename = filename_of(call)
    content_type = _content_type(call.header("content-type"), filename)
    return call.run(
        lambda context: attach_file(
            context,
            case_id,
            document_id,
            data=raw,
            filename=filename,
            content_type=content_type,
            files=call.services.files,
            converter=call.services.converter,
        ),
        reply=_upload_response,
    )


@route(f"GET {DOC}/file", allow=account_holder)
def download_evidence_file(call: Call, case_id: str, document_id: str) -> Content:
    """The file of a piece of evidence. The download is recorded."""
    file, data = call.run(
        lambda context: download_file(context, case_id, document_id, files=call.services.files), reply=as_it_is
    )
    call.headers["content-disposition"] = attachment(file.filename)
    return Content(data, BINARY)


@route(f"DELETE {DOC}/file", allow=account_holder, status=204)
def delete_evidence_file(work: Work, case_id: str, document_id: str) -> None:
    """Takes the file off a piece of evidence."""
    detach_file(work, case_id, document_id)


def filename_of(call: Call) -> str:
    """Some clients send the name's UTF-8 bytes as they are, which arrive as Latin-1."""
    header = call.header("x-filename")
    name = unquote(header.encode("latin-1", "replace").decode(errors="replace"))
    return "".join(filter(str.isprintable, re.split(r"[/\\]", name)[-1])).strip()[-255:] or "file"


def _upload_response(file: Attachment) -> UploadedFile:
    return UploadedFile(**asdict(file_response(file)), page_count=file.page_count, findings=list(file.faults))


def _content_type(header: str, filename: str) -> str:
    told = header.partition(";")[0].strip().lower()
    if told in _UNTOLD or not _MEDIA_TYPE.fullmatch(told):
        return mimetypes.guess_type(filename)[0] or BINARY
    return told
