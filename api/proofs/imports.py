from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.documents.wire import named_workspace, read_as
from attestary.api.http.bodies import MEGABYTE, BodyLimit
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.forms import Upload
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.rate_limits import Limit
from attestary.api.http.replies import Content
from attestary.api.proofs.importing import converted, plain_name
from attestary.api.proofs.packets import served_file
from attestary.api.proofs.wire import ProofReference, reference
from attestary.commands.documents.documents import create_document
from attestary.commands.files.keeping import keep_file
from attestary.commands.ports.conversion import MAX_IMPORT_BYTES
from attestary.commands.ports.work import Work
from attestary.domain.errors import NotFound
from attestary.domain.hashes import labelled
from attestary.domain.ids import new_id
from attestary.domain.log.read_model import Reader
from attestary.domain.proofs.proof import Json
from attestary.domain.times import unix_milliseconds
from attestary.projections.proofs.artifacts import standings
from attestary.projections.proofs.proofs import ProofRow
from attestary.projections.workspaces.members import membership

IMPORTING = Limit("imports", 600, 600)
SOURCE = BodyLimit(MAX_IMPORT_BYTES + MEGABYTE, "The file is over the limit of 50 MB.")

route = Routes(DOCUMENTS, "Export and import")


class ImportForm(Struct):
    file: Upload


class ImportHints(Struct):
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
    """A new document, in the workspace in X-Workspace-Id or else private. Scans are read by OCR without being asked."""
    services, workspace_id, doc_id, data = call.services, named_workspace(call), new_id(), form.file.data
    if workspace_id:
        call.read(lambda reader: membership(reader, workspace_id, call.caller.account_id, "editor"))
    filename = plain_name(form.file.filename, query.kind)
    with converted(services, doc_id, data, filename) as conversion, services.files.staged(data) as file:

        def step(work: Work) -> ImportedDocument:
            create_document(work, workspace_id, conversion.title, doc_id)
            keep_file(work, doc_id, file)
            row = conversion.fill(work, file)
            return ImportedDocument(
                doc_id,
                conversion.title,
                row.action.removeprefix("import:"),
                ImportSource(row.path, labelled(row.sha256), file.size),
                ImportResult(f"docs/{doc_id}/content?asOf={row.time}", labelled(row.output_sha256)),
                conversion.rewrite.html,
                row.facts["output"],
                reference(row),
            )

        return call.commit(step)


@route("GET /docs/{id}/import/source", allow=account_holder)
def get_import_source(call: Call, doc_id: str) -> Content:
    return served_file(call, _last_import(call, doc_id))


@route("GET /docs/{id}/import/meta", allow=account_holder)
def get_import_facts(call: Call, doc_id: str) -> ImportFacts:
    row = _last_import(call, doc_id)
    source_url = f"/docs/{doc_id}/import/source"
    return ImportFacts(doc_id, row.action, source_url, row.facts["output"], unix_milliseconds(row.time))


def _last_import(call: Call, doc_id: str) -> ProofRow:
    def find(reader: Reader) -> ProofRow:
        for one in standings(reader, [doc_id]):
            if one.proof.action.startswith("import:"):
                return one.proof
        raise NotFound("import_not_found", "This document was not imported.")

    return read_as(call, doc_id, "viewer", find, hidden=True)
