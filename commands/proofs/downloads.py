"""What a proof's hashes are hashes of."""

from typing import NamedTuple

from attestary.commands.context import Context
from attestary.commands.files.downloads import record_download
from attestary.commands.files.reading import intact_bytes
from attestary.commands.ports.files import Files
from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.items import missing
from attestary.domain.history.downloads import Downloaded
from attestary.domain.log.read_model import Reader
from attestary.projections.proofs.artifacts import export_named, last_import
from attestary.projections.proofs.attested import intact_proof
from attestary.projections.proofs.proofs import ProofRow, readable_proof


class FileWithProof(NamedTuple):
    proof: ProofRow
    data: bytes


def download_packet(reader: Reader, caller: Caller, doc_id: str, proof_id: str) -> bytes:
    return intact_proof(reader, readable_proof(reader, caller, doc_id, proof_id)).packet()


def download_proven_file(context: Context, doc_id: str, proof_id: str, *, files: Files) -> FileWithProof:
    return _with_file(context, files, readable_proof(context.reader, context.caller, doc_id, proof_id))


def download_export(context: Context, doc_id: str, *, kind: str, filename: str, files: Files) -> FileWithProof:
    return _with_file(
        context, files, export_named(context.reader, context.caller, doc_id, kind=kind, filename=filename)
    )


def download_import_source(context: Context, doc_id: str, *, files: Files) -> FileWithProof:
    return _with_file(context, files, last_import(context.reader, context.caller, doc_id))


def _with_file(context: Context, files: Files, row: ProofRow) -> FileWithProof:
    if row.file is None:
        raise missing("file")
    data = intact_bytes(files, row.doc_id, row.file.id)
    download = Downloaded(kind="file", name=row.file.name, thing_id=str(row.id), sha256=row.file.sha256)
    record_download(context, row.doc_id, download)
    return FileWithProof(row, data)
