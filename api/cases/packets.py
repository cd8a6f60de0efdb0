from collections.abc import Iterator
from typing import IO, Annotated, Literal

from msgspec import Meta

from attestary.api.cases.wire import CASE
from attestary.api.http.call import Call
from attestary.api.http.contracts import CASES
from attestary.api.http.fields import AsOf
from attestary.api.http.media_types import media_type_of
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.replies import Stream, attachment
from attestary.commands.cases.packet import Packet, PacketOptions, PacketPorts, export_packet
from attestary.commands.ports.limits import Limit

PACKETS = Limit("packets", 120, 3600)
PartSize = Annotated[int, Meta(ge=100_000, le=2**40)]
_CHUNK = 2**20

route = Routes(CASES, "Case filing")


class PacketForm(AsOf):
    format: Literal["pdf", "docx"] = "pdf"
    scope: Literal["all", "new"] = "all"
    max_bytes: PartSize | None = None
    recompress: bool = False


@route(f"GET {CASE}/packet", allow=account_holder, limit=PACKETS)
def get_packet(call: Call, case_id: str, query: PacketForm) -> Stream:
    """The letter, the index and the final exhibits as one PDF, or the first two as DOCX. Its hash goes on the trail.

    `scope=new` leaves out what is already filed. With `maxBytes` it is a zip of PDFs, each no larger than that.
    """

    def reply(packet: Packet) -> Stream:
        call.headers["content-disposition"] = attachment(f"{packet.case.name}.{packet.extension}")
        call.headers["content-length"] = str(packet.size)
        return Stream(_chunks(packet.file), media_type_of(packet.extension))

    options = PacketOptions(
        form=query.format,
        only_new=query.scope == "new",
        time=query.time,
        largest_part=query.max_bytes,
        recompress=query.recompress,
    )
    return call.run(lambda context: export_packet(context, case_id, options, ports=packet_ports(call)), reply=reply)


def packet_ports(call: Call) -> PacketPorts:
    services = call.services
    return PacketPorts(
        converter=services.converter,
        files=services.files,
        open_manuscript=services.open_manuscript,
        signing=services.signing,
    )


def _chunks(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        file.seek(0)
        while chunk := file.read(_CHUNK):
            yield chunk
