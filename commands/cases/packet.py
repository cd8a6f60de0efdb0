import secrets
from collections.abc import Callable
from functools import partial
from hashlib import file_digest
from io import SEEK_END, BytesIO
from typing import IO, Literal, NamedTuple

from attestary.commands.cases.access import editing
from attestary.commands.cases.packet_text import anchor_of, docx_pages, pdf_pages
from attestary.commands.context import Context
from attestary.commands.linking.manuscripts import link_manuscript, scan_manuscript
from attestary.commands.ports.conversion import Converter, Insert
from attestary.commands.ports.files import Files
from attestary.commands.ports.manuscripts import OpenManuscript
from attestary.commands.ports.trails import SigningKeys
from attestary.commands.ports.work import Work
from attestary.domain.cases.case import Case, PacketExported
from attestary.domain.cases.case_file import CaseFile
from attestary.domain.errors import Refusal
from attestary.domain.linking.settings import LinkSettings
from attestary.projections.cases.views import readable_case
from attestary.projections.trails.proofs import checkpoint_of, size_at

_EXHIBITS_ONLY = LinkSettings(
    refs=False, figures="off", tables="off", equations="off", sections="off", appendices="full"
)


class PacketPorts(NamedTuple):
    converter: Converter
    files: Files
    open_manuscript: OpenManuscript
    signing: SigningKeys


class PacketOptions(NamedTuple):
    form: Literal["pdf", "docx"] = "pdf"
    only_new: bool = False  # What no filing has yet, in place of the whole record.
    time: str | None = None
    title: str = ""  # Of a filing.
    largest_part: int | None = None  # In bytes.
    recompress: bool = False


class Packet(NamedTuple):
    file: IO[bytes]  # It is gone once it is closed.
    size: int
    sha256: str
    extension: str
    case: CaseFile
    checkpoint: str


def export_packet(context: Context, case_id: str, options: PacketOptions, *, ports: PacketPorts) -> Packet:
    """The packet's hash goes on the trail, so a caller who may only read cannot have one."""
    context.caller.require_write_scope()
    case, checkpoint = case_and_checkpoint(context, case_id, signing=ports.signing, time=options.time)
    packet = make_packet(context, case, checkpoint, options, ports=ports)
    exhibits = case.contents(only_new=options.only_new).exhibits
    exported = PacketExported(
        format=packet.extension,
        sha256=packet.sha256,
        size=packet.size,
        exhibits=[exhibit.document.file.sha256 if exhibit.document.file else None for exhibit in exhibits],
        checkpoint=checkpoint,
    )

    def step(work: Work) -> Packet:
        editing(work, Case, case_id, "viewer").record(exported)
        return packet

    return context.commit(step)


def case_and_checkpoint(
    context: Context, case_id: str, *, signing: SigningKeys, time: str | None = None
) -> tuple[CaseFile, str]:
    """Both are of one moment."""
    reader, (signer, _) = context.reader, signing.current()
    with reader.snapshot():
        case = readable_case(reader, context.caller, case_id, time=time)
        size = size_at(reader, case_id, time) if time else None
        return case, signer.sign(str(checkpoint_of(reader, signer, case_id, size)))


def make_packet(
    context: Context, case: CaseFile, checkpoint: str, options: PacketOptions, *, ports: PacketPorts
) -> Packet:
    if options.form == "pdf":
        file = _packet_as_pdf(ports.converter, partial(ports.files.read, case.id), case, checkpoint)
    else:
        file = _packet_as_docx(ports.converter, ports.open_manuscript, case)
    digest = file_digest(file, "sha256").hexdigest()  # type: ignore[call-overload]
    size = file.seek(0, SEEK_END)
    return Packet(file=file, size=size, sha256=digest, extension=options.form, case=case, checkpoint=checkpoint)


def _packet_as_pdf(
    converter: Converter, read_file: Callable[[str], bytes], case: CaseFile, checkpoint: str
) -> IO[bytes]:
    def read(name: str, file_id: str) -> bytes:
        try:
            return read_file(file_id)
        except Refusal as refusal:
            raise type(refusal)(refusal.code, f"{name}: {refusal}", **refusal.details) from refusal

    token, inserts, hashes = secrets.token_hex(8), [], []
    for number, document, _ in case.exhibits.final:
        stamp, file = f"Exhibit {number}", document.file
        name = f"{stamp}, “{document.title}”"
        inserts.append(
            Insert(
                anchor=anchor_of(number), stamp=stamp, name=name, read=partial(read, name, file.id) if file else None
            )
        )
        hashes.append(f"{stamp:13}{file.sha256 if file else 'no file'}")
    closing = [
        "Each exhibit's file, as it was uploaded, has this SHA-256 hash:",
        "",
        *hashes,
        "",
        "The case's history stood at this signed checkpoint. `attestary verify --since` checks a bundle against it:",
        "",
        *checkpoint.splitlines(),
    ]
    html = pdf_pages(case, lambda anchor: f"{token}{anchor}{token}")
    return converter.bind(html, case.name, token, inserts, "File hashes and checkpoint", closing)


def _packet_as_docx(converter: Converter, open_manuscript: OpenManuscript, case: CaseFile) -> IO[bytes]:
    unlinked = converter.export_docx(docx_pages(case), case.name)
    return BytesIO(link_manuscript(scan_manuscript(open_manuscript, unlinked, _EXHIBITS_ONLY)).docx)
