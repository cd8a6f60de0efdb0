import mimetypes
import re
from urllib.parse import unquote

from attestary.api.cases.evidence import DOC, DocFile, worded_file
from attestary.api.http.bodies import MEGABYTE, BodyLimit
from attestary.api.http.call import Call
from attestary.api.http.contracts import CASES
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.replies import Content, attachment
from attestary.commands.cases.evidence import attach_file, attachment_of, detach_file
from attestary.commands.ports.work import Work
from attestary.domain.cases.evidence import Document
from attestary.domain.errors import Malformed
from attestary.domain.log.read_model import Reader
from attestary.domain.workspaces.roles import Role
from attestary.projections.cases import shelves
from attestary.projections.cases.cases import case_membership

BINARY = "application/octet-stream"
FILE_LIMIT = BodyLimit(25 * MEGABYTE, "The file is over the limit of 25 MB.")

_MEDIA_TYPE = re.compile(r"[a-z0-9][\w!#$&^.+-]{0,126}/[a-z0-9][\w!#$&^.+-]{0,126}", re.ASCII)
_UNTOLD = (BINARY, "application/x-www-form-urlencoded")  # The second is what curl sends unless it is told otherwise.

route = Routes(CASES, "Case evidence")


@route(f"POST {DOC}/file", allow=account_holder, status=201, body_limit=FILE_LIMIT)
def upload_evidence_file(call: Call, case_id: str, document_id: str, raw: bytes) -> DocFile:
    """The body is the file, of up to 25 MB. `X-Filename` gives its name, percent-encoded."""
    _document(call, case_id, document_id, "editor")
    if not raw:
        raise Malformed("empty_file", "The file is empty.")
    filename = _filename(call.request.get_header("x-filename", default=""))
    content_type = _content_type(call.request.content_type or "", filename)
    with call.services.files.staged(raw) as file:
        return call.commit(
            lambda work: worded_file(attach_file(work, case_id, document_id, file, filename, content_type))
        )


@route(f"GET {DOC}/file", allow=account_holder)
def download_evidence_file(call: Call, case_id: str, document_id: str) -> Content:
    file = attachment_of(_document(call, case_id, document_id, "viewer"))
    call.headers["content-disposition"] = attachment(file.filename)
    return Content(call.services.files.read(case_id, file.id), BINARY)


@route(f"DELETE {DOC}/file", allow=account_holder, status=204)
def delete_evidence_file(work: Work, case_id: str, document_id: str) -> None:
    detach_file(work, case_id, document_id)


def _document(call: Call, case_id: str, document_id: str, needed: Role) -> Document:
    def find(reader: Reader) -> Document:
        case_membership(reader, case_id, call.caller.account_id, needed)
        return shelves.documents.get(reader, case_id, document_id)

    return call.read(find)


def _filename(header: str) -> str:
    """Some clients send the name's UTF-8 bytes as they are, which arrive as Latin-1."""
    name = unquote(header.encode("latin-1", "replace").decode(errors="replace"))
    return "".join(filter(str.isprintable, re.split(r"[/\\]", name)[-1])).strip()[-255:] or "file"


def _content_type(header: str, filename: str) -> str:
    told = header.partition(";")[0].strip().lower()
    if told in _UNTOLD or not _MEDIA_TYPE.fullmatch(told):
        return mimetypes.guess_type(filename)[0] or BINARY
    return told
