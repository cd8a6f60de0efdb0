"""Verifying proofs on request."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from attestary.commands.context import Context
from attestary.commands.documents.access import document_as
from attestary.commands.ports.ai import Models, Prompt
from attestary.commands.ports.files import Files
from attestary.commands.ports.metrics import Metrics
from attestary.commands.ports.work import Work
from attestary.commands.proofs.integrity import fault_of, faults_of
from attestary.commands.proofs.proofs import delete_artifact
from attestary.domain.documents.access import RANK
from attestary.domain.documents.document import Document
from attestary.domain.errors import Invalid
from attestary.domain.proofs.checks import FAULTS, Checks, Damage, Fault, ModelRerun, ProofsChecked
from attestary.projections.documents.access import Access, require_document
from attestary.projections.proofs.artifacts import artifacts_in, standings
from attestary.projections.proofs.attested import intact_proof
from attestary.projections.proofs.proofs import ProofRow, proof_in


class Verification(NamedTuple):
    faults: dict[int, Fault | None]  # By proof.

    @property
    def first_fault(self) -> Fault | None:
        return next(filter(None, self.faults.values()), None)


def record_check(work: Work, doc_id: str, faults: Mapping[int, Fault | None]) -> bool:
    """False if the document was erased while it was being checked, which is no fault."""
    if not work.load(Document, doc_id).version:
        return False
    if faults:
        passed = [proof_id for proof_id, fault in faults.items() if fault is None]
        damaged = [Damage(proof_id, fault) for proof_id, fault in faults.items() if fault]
        work.load(Checks, doc_id).record(ProofsChecked(passed, damaged))
    return True


def verify_export(context: Context, doc_id: str, proof_id: str, *, files: Files, metrics: Metrics) -> ProofRow:
    """Damage is recorded too, and then refused."""
    require_document(context.reader, context.caller, doc_id, hidden=True)
    row = proof_in(context.reader, doc_id, proof_id)
    fault = fault_of(context.reader, files, row)
    metrics.count_verification(passed=fault is None)

    def record(work: Work) -> ProofRow:
        record_check(work, doc_id, {row.id: fault})
        return row

    if fault is None:
        return context.commit(record)
    context.store.change(context.caller, record)
    error, message = FAULTS[fault]
    raise Invalid(fault, message, verified=False, error=error, fault=fault)


def verify_artifacts(
    context: Context, doc_id: str, artifact_id: int | None, *, files: Files, metrics: Metrics
) -> Verification:
    """One artifact, or all of the document's."""
    faults = faults_of(context.reader, files, artifacts_in(context.reader, context.caller, doc_id, artifact_id))
    metrics.count_verification(passed=not any(faults.values()))
    return _commit_faults(context, doc_id, faults)


def rerun_composition(
    context: Context, doc_id: str, artifact_id: int | None, *, files: Files, models: Models
) -> ModelRerun | Verification:
    """Asks the model again for one composition, or for the document's latest. A damaged proof is only recorded."""
    found = artifacts_in(context.reader, context.caller, doc_id, artifact_id)
    row = next((one.proof for one in found if one.proof.is_compose), None)
    if row is None:
        raise Invalid("not_a_composition", "There is no proof of ai:compose to run again.")
    if fault := fault_of(context.reader, files, row):
        return _commit_faults(context, doc_id, {row.id: fault})
    record = intact_proof(context.reader, row).deed
    call = record.call
    assert call
    prompt = Prompt(
        call.system,
        call.user,
        call.max_tokens,
        json_schema=call.json_schema,
        seed=call.seed,
        temperature=call.temperature,
        provider=call.provider,
        model=call.sent_model or call.requested_model or call.model,
    )
    again = models.complete(prompt)
    outcome: Literal["pass", "drift"] = "pass" if again.text == record.output["text"] else "drift"
    rerun = ModelRerun(proof_id=row.id, outcome=outcome, model=again.model, output=again.text)

    def step(work: Work) -> ModelRerun:
        document_as(work, doc_id, "editor", hidden=True)
        record_check(work, doc_id, {row.id: None})
        work.load(Checks, doc_id).record(rerun)
        return rerun

    return context.commit(step)


def delete_orphans(context: Context, doc_id: str | None, *, files: Files) -> list[int]:
    """Deletes the artifacts whose file is gone, in one document or in all that the caller may edit. Gives their ids."""
    reader = context.reader
    access = Access(reader, context.caller.account_id)
    doc_ids = [doc_id] if doc_id else [row.id for row in access.documents() if RANK[access.role(row)] >= RANK["editor"]]
    with_files = [one.proof for one in standings(reader, doc_ids) if one.proof.file]
    orphans = [row for row in with_files if fault_of(reader, files, row) == "file_missing"]

    def step(work: Work) -> list[int]:
        for row in orphans:
            delete_artifact(work, row.id)
            record_check(work, row.doc_id, {row.id: "file_missing"})
        return [row.id for row in orphans]

    return context.commit(step)


def _commit_faults(context: Context, doc_id: str, faults: dict[int, Fault | None]) -> Verification:
    def step(work: Work) -> Verification:
        record_check(work, doc_id, faults)
        return Verification(faults)

    return context.commit(step)
