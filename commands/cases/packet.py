import secrets
from functools import partial
from hashlib import file_digest
from io import SEEK_END, BytesIO
from typing import IO, Literal, NamedTuple

from attestary.commands.cases.access import editing
from attestary.commands.cases.packet_letter import letter_and_index, read_letter, with_page_links
from attestary.commands.cases.packet_text import PacketText, anchor_of
from attestary.commands.context import Context
from attestary.commands.ports.conversion import Converter, HtmlLetter, Insert
from attestary.commands.ports.files import Files
from attestary.commands.ports.manuscripts import OpenManuscript
from attestary.commands.ports.trails import SigningKeys
from attestary.commands.ports.work import Work
from attestary.domain.cases.case import Case, PacketExported
from attestary.domain.cases.case_file import CaseFile
from attestary.domain.cases.exhibits import Exhibit
from attestary.domain.errors import Invalid, Refusal
from attestary.projections.cases.views import readable_case
from attestary.projections.trails.proofs import checkpoint_of, size_at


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
    if options.form == "docx" and (options.largest_part or options.recompress):
        raise Invalid("not_for_docx", "`maxBytes` and `recompress` are for a PDF packet. The DOCX holds no exhibits.")
    is_later = options.only_new and bool(case.filings)
    text = PacketText(case, case.contents(only_new=options.only_new), title=(is_later and options.title) or case.name)
    letter = read_letter(context, text, files=ports.files)
    file: IO[bytes]
    if options.form == "pdf":
        file = _bound(text, letter, checkpoint, options, ports)
    else:
        file = BytesIO(letter_and_index(letter, text, converter=ports.converter, open_manuscript=ports.open_manuscript))
    digest = file_digest(file, "sha256").hexdigest()  # type: ignore[call-overload]
    size, extension = file.seek(0, SEEK_END), "zip" if options.largest_part else options.form
    return Packet(file=file, size=size, sha256=digest, extension=extension, case=case, checkpoint=checkpoint)


def _bound(
    text: PacketText, letter: HtmlLetter | bytes | None, checkpoint: str, options: PacketOptions, ports: PacketPorts
) -> IO[bytes]:
    case, token = text.case, secrets.token_hex(8)
    inserts = [_insert(one, case.id, ports.files) for one in (*text.contents.forms, *text.contents.exhibits)]
    if isinstance(letter, bytes):
        read = partial(with_page_links, letter, text.anchors, open_manuscript=ports.open_manuscript)
        inserts.append(Insert(anchor="letter", stamp="Letter", name="The letter", read=read, role="letter"))
    pages = text.index_and_covers(lambda key: f"{token}{key}{token}", has_parts=bool(options.largest_part))
    draft_has_title = letter is not None and case.letter is None
    return ports.converter.bind(
        pages if draft_has_title else text.title_block() + pages,
        text.title,
        token,
        inserts,
        "File hashes and checkpoint",
        _closing(text, checkpoint),
        letter=letter if isinstance(letter, HtmlLetter) else None,
        largest_part=options.largest_part,
        recompress=options.recompress,
    )


def _insert(exhibit: Exhibit, case_id: str, files: Files) -> Insert:
    label, document, file = exhibit.label, exhibit.document, exhibit.document.file
    name = f"Exhibit {label}, “{document.title}”" if label else f"The form “{document.title}”"

    def read(file_id: str) -> bytes:
        try:
            return files.read(case_id, file_id)
        except Refusal as refusal:
            raise type(refusal)(refusal.code, f"{name}: {refusal}", **refusal.details) from refusal

    return Insert(
        anchor=anchor_of(exhibit),
        stamp=f"Exhibit {label}" if label else document.title,
        name=name,
        read=partial(read, file.id) if file else None,
        filename=file.filename if file else "",
        role="exhibit" if label else "form",
        pages=document.pages,
        turns=document.turns,
    )


def _closing(text: PacketText, checkpoint: str) -> list[str]:
    named = [(f"Form {place}", form) for place, form in enumerate(text.contents.forms, 1)]
    named += [(f"Exhibit {exhibit.label}", exhibit) for exhibit in text.contents.exhibits]
    return [
        "Each exhibit's file, as it was uploaded, has this SHA-256 hash:",
        "",
        *(f"{name:12} {one.document.file.sha256 if one.document.file else 'no file'}" for name, one in named),
        "",
        "The case's history stood at this signed checkpoint. `attestary verify --since` checks a bundle against it:",
        "",
        *checkpoint.splitlines(),
    ]
