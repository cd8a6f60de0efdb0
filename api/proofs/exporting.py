"""Makes an export and its proof, for a request or a job."""

import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Annotated, Literal

from msgspec import Meta, Struct

from attestary.api.proofs.wire import stored_bytes
from attestary.api.service.meters import EXPORTS, Meters
from attestary.api.services import Services
from attestary.api.stopwatch import milliseconds_since
from attestary.commands.files.keeping import keep_file
from attestary.commands.ports.conversion import Paper
from attestary.commands.ports.work import Work
from attestary.commands.proofs.proofs import record_proof
from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.content.content import body_of
from attestary.domain.errors import NotFound, TooLarge
from attestary.domain.hashes import digest
from attestary.domain.log.read_model import Reader
from attestary.domain.proofs.file_names import file_stem, free_name
from attestary.domain.proofs.proof import Deed, ProvenFile
from attestary.projections.documents.access import Access
from attestary.projections.documents.images import ImageRow, image_in
from attestary.projections.proofs.proofs import ProofRow, proof_in, proofs

Format = Literal["pdf", "docx"]

MOST_IMAGE_BYTES = 200 * 2**20

_OUR_IMAGE = re.compile(r"""src\s*=\s*["']?([^"'\s<>]{0,300}?/docs/([\w-]{1,64})/images/([\w.-]{1,110}))""")


class ExportOptions(Struct, rename="camel", kw_only=True):
    filename_hint: Annotated[str, Meta(max_length=500)] | None = None
    paper: Paper = "letter"
    page_numbers: bool = True


@contextmanager
def exported(
    services: Services, caller: Caller, doc_id: str, kind: Format, html: str | None, options: ExportOptions
) -> Iterator[tuple[bytes, Callable[[Work], ProofRow]]]:
    """The file, and the step that keeps it, to commit inside the block. With no HTML it is of the present content."""
    started, store = time.perf_counter(), services.store
    title = store.read(lambda reader: Access(reader, caller.account_id).require(doc_id, "editor", True)).title
    body = store.read(lambda reader: body_of(reader, doc_id))
    source = body.html if html is None else html
    status = "error"
    try:
        rows = store.read(lambda reader: _images_in(reader, caller, source))
        images = {src: stored_bytes(services, row.doc_id, row.file_id) for src, row in rows.items()}
        convert = services.converter.export_pdf if kind == "pdf" else services.converter.export_docx
        data = convert(source, title, images, page_numbers=options.page_numbers, paper=options.paper)
        given = {
            "bytes": len(source.encode()),
            "paper": options.paper,
            "pageNumbers": options.page_numbers,
            "revision": body.revision if source == body.html else None,  # The client may send any HTML.
        }
        source_hash, elapsed = digest(source), milliseconds_since(started)
        with services.files.staged(data) as file:

            def keep(work: Work) -> ProofRow:
                work.lock(doc_id)
                stem = file_stem(options.filename_hint or title)
                name = free_name(stem, kind, lambda name: work.count(proofs, {"doc_id": doc_id, "filename": name}) > 0)
                made, proven = {"filename": name, "bytes": file.size}, ProvenFile(file.id, name, file.sha256, file.size)
                deed = Deed(f"export:{kind}", given, made, source_hash, file.sha256, elapsed, file=proven)
                keep_file(work, doc_id, file)
                return proof_in(work, doc_id, record_proof(work, doc_id, deed, "editor"))

            yield data, keep
        status = "success"
    finally:
        services.part(Meters).add(EXPORTS, kind, status)


def _images_in(reader: Reader, caller: Caller, html: str) -> dict[str, ImageRow]:
    """By `src`: the stored images that the HTML names, of any document that the caller may read."""
    access, found = Access(reader, caller.account_id), {}
    for src, doc_id, filename in set(_OUR_IMAGE.findall(html)):
        with suppress(NotFound):
            if access.readable(doc_id):
                found[src] = image_in(reader, doc_id, filename)
    if sum(row.size for row in found.values()) > MOST_IMAGE_BYTES:
        raise TooLarge("too_large", "The images of one export are over the limit of 200 MB.")
    return found
