from collections.abc import Iterator
from datetime import UTC, datetime
from typing import IO, Literal

from attestary.api.cases.wire import CASE, Wire
from attestary.api.http.call import Call
from attestary.api.http.contracts import CASES
from attestary.api.http.media_types import media_type_of
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.replies import Stream, attachment
from attestary.commands.cases.packet import Packet, export_packet
from attestary.commands.ports.limits import Limit
from attestary.domain.accounts.caller import Caller
from attestary.domain.cases.checks import NOTICE, Flaw
from attestary.domain.log.read_model import Reader
from attestary.projections.cases.views import case_flaws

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
    return CaseChecks(findings=case_flaws(reader, caller, case_id, datetime.now(UTC).date()), notice=NOTICE)


@route(f"GET {CASE}/packet", allow=account_holder, limit=Limit("packets", 120, 3600))
def get_packet(call: Call, case_id: str, query: PacketForm) -> Stream:
    """The draft, the index and the final exhibits as one PDF, or the first two as DOCX. Its hash goes on the trail."""

    def reply(packet: Packet) -> Stream:
        call.headers["content-disposition"] = attachment(f"{packet.case_name}.{query.format}")
        call.headers["content-length"] = str(packet.size)
        return Stream(_chunks(packet.file), media_type_of(query.format))

    services = call.services
    return call.run(
        lambda context: export_packet(
            context,
            case_id,
            form=query.format,
            converter=services.converter,
            files=services.files,
            open_manuscript=services.open_manuscript,
            signing=services.signing,
        ),
        reply=reply,
    )


def _chunks(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        file.seek(0)
        while chunk := file.read(_CHUNK):
            yield chunk
