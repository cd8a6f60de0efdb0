from collections.abc import Callable
from typing import Any, TypeVar

import msgspec

from attestary.commands.accounts.authentication import require_valid_credential
from attestary.commands.context import Context
from attestary.commands.jobs.jobs import role_for
from attestary.commands.ports.store import Step, Store
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import Invalid
from attestary.domain.jobs.job import Job
from attestary.domain.proofs.proof import Json
from attestary.projections.documents.access import require_document
from attestary.projections.jobs.jobs import JobRow, request_of

R = TypeVar("R")


class Attempt:
    """One run of a job, under a lease. It acts as the job's requester."""

    def __init__(self, store: Store, row: JobRow, lease: str) -> None:
        self.request = request_of(store.reader, row)
        self._store = store
        self._row = row
        self._lease = lease

    def payload(self, kind: type[R]) -> R:
        try:
            return msgspec.convert(self.request.payload, kind, strict=False)
        except msgspec.ValidationError as error:
            raise Invalid("invalid_payload", f"The payload is not valid for {self.request.type}: {error}.") from None

    def document(self) -> str:
        """The job's document, if the requester still has the role that queueing it took."""
        if not self.request.doc_id:
            raise Invalid("invalid_payload", "The job names no document or artifact that you may read.")
        caller, needed = self._row.requester.caller, role_for(self.request.type)
        return require_document(self._store.reader, caller, self.request.doc_id, needed, hidden=True).id

    def run(self, use_case: Callable[[Context], R], result: Callable[[R], Json]) -> None:
        """The use case's change also completes the job, so the job has its effect once."""
        use_case(_JobContext(self._store, self._row, self._lease, result))


class _JobContext(Context):
    def __init__(self, store: Store, row: JobRow, lease: str, result: Callable[[Any], Json]) -> None:
        super().__init__(store, row.requester.caller)
        self._row = row
        self._lease = lease
        self._result = result

    def commit(self, step: Step[R], caller: Caller | None = None) -> R:
        def with_completion(work: Work) -> R:
            require_valid_credential(work, work.caller)
            job = work.load(Job, self._row.trail, self._row.id)
            outcome = step(work)
            job.complete(self._lease, self._result(outcome))
            return outcome

        return super().commit(with_completion, caller)
