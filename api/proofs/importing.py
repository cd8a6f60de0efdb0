"""Turns a file into a document's content, with a proof, for a request or a job."""

import re
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import PureWindowsPath
from typing import NamedTuple

from attestary.api.services import Services
from attestary.api.stopwatch import milliseconds_since
from attestary.commands.documents.documents import rewrite_content
from attestary.commands.documents.images import add_image, image_name
from attestary.commands.ports.conversion import Image
from attestary.commands.ports.work import Work
from attestary.commands.proofs.proofs import record_proof
from attestary.domain.documents.content.content import body_of
from attestary.domain.documents.content.rewrite import Rewrite
from attestary.domain.documents.images import extension_of
from attestary.domain.files.stored_file import SealedFile
from attestary.domain.hashes import digest
from attestary.domain.proofs.proof import Deed, ProvenFile
from attestary.domain.times import now_text
from attestary.projections.proofs.proofs import ProofRow, proof_in

_LONGEST_NAME = 200
_CONTROLS = re.compile(r"[\s\x00-\x1f\x7f-\x9f]+")


class Conversion(NamedTuple):
    title: str
    rewrite: Rewrite
    fill: Callable[[Work, SealedFile], ProofRow]  # It is given the source, which its caller keeps on the trail.


@contextmanager
def converted(services: Services, doc_id: str, data: bytes, filename: str) -> Iterator[Conversion]:
    """The change that calls `fill` commits inside the block. The document need not exist before it."""
    started = time.perf_counter()
    imported = services.converter.import_file(data, filename)
    with ExitStack() as staging:
        pictures: dict[Image, tuple[SealedFile, str]] = {}
        for image in set(imported.images.values()):
            file = staging.enter_context(services.files.staged(image.data))
            pictures[image] = file, image_name(now_text(), file, extension_of(image.data))
        rewrite = Rewrite(imported.html_with(lambda image: f"/docs/{doc_id}/images/{pictures[image][1]}"))
        rewrite.plan(services.store.read(lambda reader: body_of(reader, doc_id)))
        given = {"filename": filename, "bytes": len(data)}
        made = {**imported.metadata, "warnings": imported.warnings}
        elapsed = milliseconds_since(started)

        def fill(work: Work, source: SealedFile) -> ProofRow:
            for file, name in pictures.values():
                add_image(work, doc_id, file, name)
            rewrite_content(work, doc_id, rewrite, "import")
            proven = ProvenFile(source.id, filename, source.sha256, source.size)
            hashes = source.sha256, digest(rewrite.html)
            deed = Deed(f"import:{imported.format}", given, made, *hashes, elapsed, file=proven)
            return proof_in(work, doc_id, record_proof(work, doc_id, deed, "editor"))

        yield Conversion(title_from(imported.title), rewrite, fill)


def plain_name(filename: str, kind: str | None = None) -> str:
    """Without its folders. `kind` stands in for the extension, which only tells the text formats apart."""
    stem, dot, extension = _CONTROLS.sub(" ", PureWindowsPath(filename).name).strip().rpartition(".")
    if not dot:
        stem, extension = extension, ""
    if kind and (kind.lower() in ("md", "markdown", "html", "txt", "text", "csv") or not extension):
        extension = kind
    return f"{stem[:_LONGEST_NAME] or 'upload'}.{extension[:20]}".rstrip(".")


def title_from(text: str) -> str:
    return _CONTROLS.sub(" ", text).strip()[:_LONGEST_NAME] or "Imported document"
