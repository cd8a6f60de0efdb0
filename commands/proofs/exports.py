"""Makes an export and its proof, for a request or a job."""

import re
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Annotated, Literal

import msgspec
from msgspec import Meta, Struct

from attestary.commands.context import Context
from attestary.commands.files.keeping import keep_file
from attestary.commands.files.reading import intact_bytes
from attestary.commands.ports.conversion import Converter, Paper
from attestary.commands.ports.files import Files
from attestary.commands.ports.metrics import Metrics
from attestary.commands.ports.work import Work
from attestary.commands.proofs.downloads import FileWithProof
from attestary.commands.proofs.proofs import record_proof
from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.content.content import body_of
from attestary.domain.errors import NotFound, TooLarge
from attestary.domain.hashes import digest
from attestary.domain.log.read_model import Reader
from attestary.domain.proofs.file_names import file_stem, free_name
from attestary.domain.proofs.proof import ProofRecord, ProvenFile
from attestary.domain.times import milliseconds_since
from attestary.projections.documents.access import Access, require_document
from attestary.projections.documents.images import ImageRow, image_in
from attestary.projections.documents.page_layouts import page_layout_of
from attestary.projections.proofs.proofs import proofs_of_file

Format = Literal["pdf", "docx"]

MOST_IMAGE_BYTES = 200 * 2**20

_OUR_IMAGE = re.compile(r"""src\s*=\s*["']?([^"'\s<>]{0,300}?/docs/([\w-]{1,64})/images/([\w.-]{1,110}))""")


class ExportOptions(Struct, rename="camel", kw_only=True):
    filename_hint: Annotated[str, Meta(max_length=500)] | None = None
    paper: Paper = "letter"
    page_numbers: bool = True


def export_document(
    context: Context,
    doc_id: str,
    *,
    kind: Format,
    html: str | None,
    options: ExportOptions,
    converter: Converter,
    files: Files,
    metrics: Metrics,
) -> FileWithProof:
    """With no HTML, it is of the present content."""
    started, reader = time.perf_counter(), context.reader
    title = require_document(reader, context.caller, doc_id, "editor", hidden=True).title
    body, layout = body_of(reader, doc_id), page_layout_of(reader, context.caller, doc_id)
    source = body.html if html is None else html
    with _counted(metrics, kind):
        rows = images_in(reader, context.caller, source)
        images = {src: intact_bytes(files, row.doc_id, row.file_id) for src, row in rows.items()}
        convert = converter.export_pdf if kind == "pdf" else converter.export_docx
        data = convert(source, title, images, page_numbers=options.page_numbers, paper=options.paper, layout=layout)
        given = {
            "bytes": len(source.encode()),
            "paper": options.paper,
            "pageNumbers": options.page_numbers,
            "revision": body.revision if source == body.html else None,  # The client may send any HTML.
            **({"layout": msgspec.to_builtins(layout)} if layout else {}),
        }
        source_hash, elapsed = digest(source), milliseconds_since(started)
        with files.staged(data) as file:

            def step(work: Work) -> FileWithProof:
                work.lock(doc_id)
                stem = file_stem(options.filename_hint or title)
                name = free_name(stem, kind, is_taken=lambda name: bool(proofs_of_file(work, doc_id, name)))
                record = ProofRecord(
                    action=f"export:{kind}",
                    input=given,
                    output={"filename": name, "bytes": file.size},
                    input_sha256=source_hash,
                    output_sha256=file.sha256,
                    elapsed_ms=elapsed,
                    file=ProvenFile(id=file.id, name=name, sha256=file.sha256, size=file.size),
                )
                keep_file(work, doc_id, file)
                return FileWithProof(record_proof(work, doc_id, record), data)

            return context.commit(step)


@contextmanager
def _counted(metrics: Metrics, kind: Format) -> Iterator[None]:
    try:
        yield
    except Exception:
        metrics.count_export(kind=kind, succeeded=False)
        raise
    metrics.count_export(kind=kind, succeeded=True)


def images_in(reader: Reader, caller: Caller, html: str) -> dict[str, ImageRow]:
    """By `src`: the stored images that the HTML names, of any document that the caller may read."""
    access, found = Access(reader, caller.account_id), {}
    for src, doc_id, filename in set(_OUR_IMAGE.findall(html)):
        with suppress(NotFound):
            if access.readable(doc_id):
                found[src] = image_in(reader, doc_id, filename)
    if sum(row.size for row in found.values()) > MOST_IMAGE_BYTES:
        raise TooLarge("too_large", "The images of one export are over the limit of 200 MB.")
    return found
