"""Counts over the whole store, for its operator."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple, get_args

from attestary.domain.jobs.job import JobStatus
from attestary.domain.log.read_model import Reader, ReadModel
from attestary.projections.documents.documents import documents
from attestary.projections.jobs.jobs import jobs
from attestary.projections.proofs.proofs import proofs


class StoreTotals(NamedTuple):
    documents: int
    proofs: int
    jobs: dict[str, int]  # By status.


def store_totals(reader: Reader) -> StoreTotals:
    return StoreTotals(
        documents=reader.count(documents, {}),
        proofs=reader.count(proofs, {}),
        jobs={status: reader.count(jobs, {"status": status}) for status in get_args(JobStatus)},
    )


def rows_by_model(reader: Reader, models: Sequence[ReadModel[Any]]) -> dict[str, int]:
    return {model.name: reader.count(model, {}) for model in models}


def proofs_by_document(reader: Reader) -> list[tuple[str, int]]:
    """The document with the most comes first."""
    return Counter(row.doc_id for row in reader.find(proofs, {})).most_common()
