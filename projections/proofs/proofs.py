from collections.abc import Iterator

from msgspec import Struct

from attestary.domain.accounts.caller import Caller
from attestary.domain.documents.items import missing
from attestary.domain.hashes import digest
from attestary.domain.log.read_model import Reader, Rows, read_model
from attestary.domain.proofs.proof import COMPOSE, Json, Proof, ProofRecord, ProofRecorded, ProvenFile
from attestary.projections.documents.access import require_document

PREVIEW = 200


class ProofRow(Struct, frozen=True):
    """A summary. The texts of an AI action stay in the log."""

    id: int
    doc_id: str
    action: str
    actor: str
    time: str
    packet_sha256: str
    input_sha256: str
    output_sha256: str
    elapsed_ms: int
    input_size: int
    preview: str
    provider: str
    model: str
    file: ProvenFile | None
    filename: str
    facts: Json

    @property
    def is_ai(self) -> bool:
        return self.action.startswith("ai:")

    @property
    def is_export(self) -> bool:
        return self.action.startswith("export:")

    @property
    def is_compose(self) -> bool:
        return self.action == COMPOSE

    @property
    def short_action(self) -> str:
        return self.action.removeprefix("ai:").removeprefix("export:")

    @property
    def sha256(self) -> str:
        """Of the file, or else of the packet."""
        return self.file.sha256 if self.file else self.packet_sha256

    @property
    def packet_path(self) -> str:
        return f"docs/{self.doc_id}/proofs/{self.id}"

    @property
    def path(self) -> str:
        """The route that serves what `sha256` is the hash of."""
        if self.is_export:
            return f"docs/{self.doc_id}/exports/{self.short_action}/{self.filename}"
        return f"{self.packet_path}/file" if self.file else self.packet_path


@read_model(ProofRow, ("id",), ("doc_id", "filename"))
def proofs(rows: Rows[ProofRow], event: ProofRecorded) -> None:
    deed, header = event.deed, event.header
    call, file = deed.call, deed.file
    row = ProofRow(
        id=event.id,
        doc_id=header.trail,
        action=deed.action,
        actor=header.actor,
        time=header.time,
        packet_sha256=digest(event.packet()),
        input_sha256=deed.input_sha256,
        output_sha256=deed.output_sha256,
        elapsed_ms=deed.elapsed_ms,
        input_size=len(call.user) if call else deed.input.get("bytes", 0),
        preview=file.name if file else deed.output.get("text", "")[:PREVIEW],
        provider=call.provider if call else "",
        model=call.model if call else "",
        file=file,
        filename=file.name if file else "",
        facts=facts_of(deed),
    )
    rows.put(row)


def facts_of(deed: ProofRecord) -> Json:
    if deed.call:
        small = ("selection", "action", "seed", "sourceLanguage", "targetLanguage")
        return {key: deed.input[key] for key in small if deed.input.get(key) is not None}
    return {"input": deed.input, "output": deed.output}


def proof_in(reader: Reader, doc_id: str, proof_id: int | str) -> ProofRow:
    row = reader.get(proofs, Proof.stream(doc_id, str(proof_id)))
    if row is None:
        raise missing("proof")
    return row


def readable_proof(reader: Reader, caller: Caller, doc_id: str, proof_id: str) -> ProofRow:
    require_document(reader, caller, doc_id, hidden=True)
    return proof_in(reader, doc_id, proof_id)


def proofs_of_file(reader: Reader, doc_id: str, filename: str) -> list[ProofRow]:
    return reader.find(proofs, {"doc_id": doc_id, "filename": filename})


def documents_with_proofs(reader: Reader) -> Iterator[str]:
    after = ""
    while found := reader.find(proofs, {"doc_id >": after}, "doc_id", 1):
        after = found[0].doc_id
        yield after
