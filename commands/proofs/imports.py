"""Turns a file into a document's content, with a proof, for a request or a job."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import NamedTuple

from attestary.commands.context import Context
from attestary.commands.documents.documents import create_document, rewrite_content
from attestary.commands.documents.images import add_image, image_name
from attestary.commands.documents.versions import save_present_text
from attestary.commands.files.keeping import keep_file
from attestary.commands.files.reading import intact_bytes
from attestary.commands.ports.conversion import Converter, Image
from attestary.commands.ports.files import Files
from attestary.commands.ports.work import Work
from attestary.commands.proofs.proofs import record_proof
from attestary.domain.documents.content.content import body_of
from attestary.domain.documents.content.editor_types import Types
from attestary.domain.documents.content.fitting import fitted_to
from attestary.domain.documents.content.html_reading import flow_of
from attestary.domain.documents.content.rewrite import Rewrite
from attestary.domain.documents.images import extension_of
from attestary.domain.files.stored_file import SealedFile
from attestary.domain.hashes import digest
from attestary.domain.ids import new_id
from attestary.domain.log.read_model import Reader
from attestary.domain.proofs.file_names import title_from
from attestary.domain.proofs.proof import ProofRecord, ProvenFile
from attestary.domain.times import milliseconds_since, now_text
from attestary.projections.files.files import sealed_file
from attestary.projections.proofs.proofs import ProofRow
from attestary.projections.workspaces.members import membership


class ImportOutcome(NamedTuple):
    title: str
    html: str
    proof: ProofRow


class Destination(NamedTuple):
    """The editor that is to open the document."""

    types: Types | None = None  # None takes any.
    file_prefix: str = ""  # Before the paths of pictures.


class _Conversion(NamedTuple):
    title: str
    fill: Callable[[Work, SealedFile], ImportOutcome]  # It is given the source, which is on the trail by then.


def import_as_new_document(
    context: Context,
    workspace_id: str,
    *,
    filename: str,
    data: bytes,
    destination: Destination,
    converter: Converter,
    files: Files,
) -> ImportOutcome:
    """With no workspace it is private."""
    if workspace_id:
        membership(context.reader, workspace_id, context.caller.account_id, "editor")
    doc_id = new_id()
    with (
        _converted(
            context.reader,
            doc_id,
            filename=filename,
            data=data,
            destination=destination,
            converter=converter,
            files=files,
        ) as conversion,
        files.staged(data) as source,
    ):

        def step(work: Work) -> ImportOutcome:
            create_document(work, workspace_id, conversion.title, doc_id)
            keep_file(work, doc_id, source)
            return conversion.fill(work, source)

        return context.commit(step)


def import_stored_file(
    context: Context,
    doc_id: str,
    *,
    filename: str,
    file_id: str,
    destination: Destination,
    converter: Converter,
    files: Files,
) -> ImportOutcome:
    """Replaces the content with that of a file on the document's trail, after saving it as a version."""
    data = intact_bytes(files, doc_id, file_id)
    with _converted(
        context.reader, doc_id, filename=filename, data=data, destination=destination, converter=converter, files=files
    ) as conversion:

        def step(work: Work) -> ImportOutcome:
            save_present_text(work, doc_id, name=f"Before importing {filename}"[:200])
            return conversion.fill(work, sealed_file(work, doc_id, file_id))

        return context.commit_planned(step)


@contextmanager
def _converted(
    reader: Reader,
    doc_id: str,
    *,
    filename: str,
    data: bytes,
    destination: Destination,
    converter: Converter,
    files: Files,
) -> Iterator[_Conversion]:
    """The change that calls `fill` commits inside the block. The document need not exist before it."""
    started = time.perf_counter()
    imported = converter.import_file(data, filename)
    with ExitStack() as staging:
        pictures: dict[Image, tuple[SealedFile, str]] = {}
        for image in set(imported.images.values()):
            file = staging.enter_context(files.staged(image.data))
            pictures[image] = file, image_name(now_text(), file, extension_of(image.data))
        html = imported.html_with(lambda image: f"{destination.file_prefix}/docs/{doc_id}/images/{pictures[image][1]}")
        fitted = fitted_to(destination.types, flow_of(html))
        rewrite = Rewrite(fitted.flow)
        rewrite.plan(body_of(reader, doc_id))
        title, elapsed = title_from(imported.title), milliseconds_since(started)

        def fill(work: Work, source: SealedFile) -> ImportOutcome:
            for file, name in pictures.values():
                add_image(work, doc_id, file, name)
            rewrite_content(work, doc_id, rewrite, "import")
            record = ProofRecord(
                action=f"import:{imported.format}",
                input={"filename": filename, "bytes": len(data)},
                output={**imported.metadata, "warnings": imported.warnings + fitted.warnings},
                input_sha256=source.sha256,
                output_sha256=digest(rewrite.html),
                elapsed_ms=elapsed,
                file=ProvenFile(id=source.id, name=filename, sha256=source.sha256, size=source.size),
            )
            return ImportOutcome(title, rewrite.html, record_proof(work, doc_id, record))

        yield _Conversion(title, fill)
