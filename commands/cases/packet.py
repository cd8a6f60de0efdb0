import secrets
from collections.abc import Callable
from functools import partial
from io import BytesIO
from typing import IO

from attestary.commands.cases.access import editing
from attestary.commands.cases.packet_text import anchor_of, docx_pages, pdf_pages
from attestary.commands.linking.manuscripts import link_manuscript, scan_manuscript
from attestary.commands.ports.conversion import Converter, Insert
from attestary.commands.ports.manuscripts import OpenManuscript
from attestary.commands.ports.work import Work
from attestary.domain.cases.case import Case, PacketExported
from attestary.domain.cases.case_file import CaseFile
from attestary.domain.errors import Refusal
from attestary.domain.linking.settings import LinkSettings

_EXHIBITS_ONLY = LinkSettings(
    refs=False, figures="off", tables="off", equations="off", sections="off", appendices="full"
)


def packet_as_pdf(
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
        inserts.append(Insert(anchor_of(number), stamp, name, partial(read, name, file.id) if file else None))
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


def packet_as_docx(converter: Converter, open_manuscript: OpenManuscript, case: CaseFile) -> IO[bytes]:
    unlinked = converter.export_docx(docx_pages(case), case.name)
    return BytesIO(link_manuscript(scan_manuscript(open_manuscript, unlinked, _EXHIBITS_ONLY)).docx)


def record_packet(work: Work, case: CaseFile, form: str, sha256: str, size: int, checkpoint: str) -> None:
    files = [exhibit.document.file.sha256 if exhibit.document.file else None for exhibit in case.exhibits.final]
    editing(work, Case, case.id, "viewer").record(PacketExported(form, sha256, size, files, checkpoint))
