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
from attestary.domain.documents.content.editor_types import named_types
from attestary.domain.hashes import labelled
from attestary.domain.log.read_model import Reader
from attestary.domain.proofs.file_names import plain_name
from attestary.domain.proofs.proof import Json
from attestary.domain.times import unix_milliseconds
from attestary.projections.proofs.artifacts import last_import
from attestary.projections.workspaces.members import default_workspace_id

SOURCE = BodyLimit(MAX_IMPORT_BYTES + MEGABYTE, "The file is over the limit of 50 MB.")

route = Routes(DOCUMENTS, "Export and import")


class ImportForm(Struct):
    file: Upload


class ImportHints(Struct):
    mode: Literal["convert", "word"] = "convert"
    kind: Annotated[str, Meta(pattern="^[A-Za-z0-9]{1,20}$")] | None = None
    types: Annotated[str, Meta(description="The editor's nodes and marks, with commas between.")] | None = None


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
def import_document(call: Call, reader: Reader, query: ImportHints, form: ImportForm) -> ImportedDocument:
    """A new document, in the workspace in X-Workspace-Id or else private. Scans are read by OCR without being asked.

    With `mode=word` the file must be a DOCX, and becomes the base that later sends patch.
    """
    destination = call.profile.destination(named_types(query.types) if query.types else None)
    workspace_id = call.workspace_id
    if not workspace_id and call.profile.imports_into_default_workspace:
        workspace_id = default_workspace_id(reader, call.caller.account_id) or ""
    filename = plain_name(form.file.filename, query.kind)
    if query.mode == "word":
        return call.run(
            lambda context: import_as_base(
                context,
                workspace_id,
                filename=filename,
                data=form.file.data,
                types=destination.types,
                open_word_file=call.services.open_word_file,
                files=call.services.files,
            ),
            reply=_import_response,
        )
    return call.run(
        lambda context: import_as_new_document(
            context,
            workspace_id,
            filename=filename,
            data=form.file.data,
            destination=destination,
            converter=call.services.converter,
            files=call.services.files,
        ),
        reply=_import_response,
    )


@route("GET /docs/{id}/import/source", allow=account_holder)
def get_import_source(call: Call, doc_id: str) -> Content:
    """The file that a document was last imported from."""
    return call.run(
        lambda context: download_import_source(context, doc_id, files=call.services.files),
        reply=partial(file_response, call, shows_pdf=True),
    )


@route("GET /docs/{id}/import/meta", allow=account_holder)
def get_import_facts(call: Call, reader: Reader, doc_id: str) -> ImportFacts:
    """What is known of a document's last import."""
    row = last_import(reader, call.caller, doc_id)
    return ImportFacts(
        doc_id=doc_id,
        kind=row.action,
        source_url=f"{call.profile.file_prefix}/docs/{doc_id}/import/source",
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
