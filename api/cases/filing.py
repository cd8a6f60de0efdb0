from collections.abc import Iterator
from datetime import UTC, datetime
from hashlib import sha256
from typing import IO, Literal

from attestary.api.cases.wire import CASE, Wire
from attestary.api.http.call import Call
from attestary.api.http.contracts import CASES
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.rate_limits import Limit
from attestary.api.http.replies import Stream, attachment
from attestary.api.media_types import media_type_of
from attestary.api.trails.checkpoints import checkpoint_of
from attestary.commands.cases.packet import packet_as_docx, packet_as_pdf, record_packet
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.cases.case_file import CaseFile
from attestary.domain.cases.checks import NOTICE, Flaw, flaws_of
from attestary.domain.log.read_model import Reader
from attestary.infra.docx.manuscript import open_manuscript
from attestary.projections.cases.agent_changes import unreviewed
from attestary.projections.cases.cases import case_file, case_membership

_CHUNK = 2**20

route = Routes(CASES, "Case filing")


class CaseChecks(Wire):
    findings: list[Flaw]
    notice: str


class PacketForm(Wire):
    format: Literal["pdf", "docx"] = "pdf"


@route(f"GET {CASE}/checks", allow=account_holder)
def check_case(reader: Reader, caller: Caller, case_id: str) -> CaseChecks:
    """A review by rules. It asks no model and costs nothing."""
    case_membership(reader, case_id, caller.account_id)
    pending = len(unreviewed(reader, case_id).changes)
    return CaseChecks(flaws_of(case_file(reader, case_id), pending, datetime.now(UTC).date()), NOTICE)


@route(f"GET {CASE}/packet", allow=account_holder, limit=Limit("packets", 120, 3600))
def get_packet(call: Call, case_id: str, query: PacketForm) -> Stream:
    """The draft, the index and the final exhibits as one PDF, or the first two as DOCX. Its hash goes on the trail."""
    services, (signer, _) = call.services, call.services.signing.current()
    call.caller.require_write_scope()

    def one_moment(reader: Reader) -> tuple[CaseFile, str]:
        with reader.snapshot():
            case_membership(reader, case_id, call.caller.account_id)
            return case_file(reader, case_id), signer.sign(str(checkpoint_of(reader, signer, case_id)))

    case, checkpoint = call.read(one_moment)
    if query.format == "pdf":
        file = packet_as_pdf(
            services.converter, lambda file_id: services.files.read(case_id, file_id), case, checkpoint
        )
    else:
        file = packet_as_docx(services.converter, open_manuscript, case)
    digest = sha256()
    while chunk := file.read(_CHUNK):
        digest.update(chunk)
    size = file.tell()

    def record(work: Work) -> str:
        record_packet(work, case, query.format, digest.hexdigest(), size, checkpoint)
        return work.change

    call.headers |= {
        "attestary-change": services.store.change(call.caller, record),
        "content-disposition": attachment(f"{case.name}.{query.format}"),
        "content-length": str(size),
    }
    return Stream(_chunks(file), media_type_of(query.format))


def _chunks(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        file.seek(0)
        while chunk := file.read(_CHUNK):
            yield chunk
