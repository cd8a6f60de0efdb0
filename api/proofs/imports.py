from functools import partial
from typing import Annotated, Literal

from msgspec import Meta, Struct

from attestary.api.http.bodies import MEGABYTE, BodyLimit
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.forms import Upload
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.replies import Content
from attestary.api.proofs.wire import ProofReference, file_response, reference
from attestary.commands.negotiation.importing import import_as_base
from attestary.commands.ports.conversion import MAX_IMPORT_BYTES
from attestary.commands.proofs.downloads import download_import_source
from attestary.commands.proofs.imports import ImportOutcome, import_as_new_document
from attestary.commands.proofs.limits import IMPORTING
from attestary.domain.accounts.caller import Caller
from attestary.domain.hashes import labelled
from attestary.domain.log.read_model import Reader
from attestary.domain.proofs.file_names import plain_name
from attestary.domain.proofs.proof import Json
from attestary.domain.times import unix_milliseconds
from attestary.projections.proofs.artifacts import last_import

SOURCE = BodyLimit(MAX_IMPORT_BYTES + MEGABYTE, "The file is over the limit of 50 MB.")

route = Routes(DOCUMENTS, "Export and import")


class ImportForm(Struct):
    file: Upload


class ImportHints(Struct):
    mode: Literal["convert", "word"] = "convert"
    kind: Annotated[str, Meta(pattern="^[A-Za-z0-9]{1,20}$")] | None = None


class ImportSource(Struct):
    path: str
    sha256: str
    bytes: int


class ImportResult(Struct):
    path: str
    sha256: str


class ImportedDocument(Struct, rename="camel"):
    doc_id: str
    title: str
    kind: str
    source: ImportSource
    converted: ImportResult
    html: str
    meta: Json
    proof: ProofReference


class ImportFacts(Struct, rename="camel"):
    doc_id: str
    kind: str
    source_url: str
    meta: Json
    ts: int


@route("POST /docs/import", allow=account_holder, limit=IMPORTING, body_limit=SOURCE)
def import_document(call: Call, query: ImportHints, form: ImportForm) -> ImportedDocument:
    """A new document, in the workspace in X-Workspace-Id or else private. Scans are read by OCR without being asked.

    With `mode=word` the file must be a DOCX, and becomes the base that later sends patch.
    """
    if query.mode == "word":
        return call.run(
            lambda context: import_as_base(
                context,
                call.workspace_id,
                filename=plain_name(form.file.filename, query.kind),
                data=form.file.data,
                open_word_file=call.services.open_word_file,
                files=call.services.files,
            ),
            reply=_import_response,
        )
    return call.run(
        lambda context: import_as_new_document(
            context,
            call.workspace_id,
            filename=plain_name(form.file.filename, query.kind),
            data=form.file.data,
            converter=call.services.converter,
            files=call.services.files,
        ),
        reply=_import_response,
    )


@route("GET /docs/{id}/import/source", allow=account_holder)
def get_import_source(call: Call, doc_id: str) -> Content:
    return call.run(
        lambda context: download_import_source(context, doc_id, files=call.services.files),
        reply=partial(file_response, call, shows_pdf=True),
    )


@route("GET /docs/{id}/import/meta", allow=account_holder)
def get_import_facts(reader: Reader, caller: Caller, doc_id: str) -> ImportFacts:
    row = last_import(reader, caller, doc_id)
    return ImportFacts(
        doc_id=doc_id,
        kind=row.action,
        source_url=f"/docs/{doc_id}/import/source",
        meta=row.facts["output"],
        ts=unix_milliseconds(row.time),
    )


def _import_response(outcome: ImportOutcome) -> ImportedDocument:
    row = outcome.proof
    return ImportedDocument(
        doc_id=row.doc_id,
        title=outcome.title,
        kind=row.action.removeprefix("import:"),
        source=ImportSource(path=row.path, sha256=labelled(row.sha256), bytes=row.input_size),
        converted=ImportResult(path=f"docs/{row.doc_id}/content?asOf={row.time}", sha256=labelled(row.output_sha256)),
        html=outcome.html,
        meta=row.facts["output"],
        proof=reference(row),
    )
