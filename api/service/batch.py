from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

from msgspec import Meta, Struct

from attestary.api.http.batch import Batch, BatchOperation, router_of, run_writes
from attestary.api.http.bodies import MEGABYTE, BodyLimit
from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS, Error
from attestary.api.http.operation import Operation, Routes
from attestary.api.http.policies import account_holder

MOST_OPERATIONS = 200
BATCH_BODY = BodyLimit(10 * MEGABYTE, "A batch is over the limit of 10 MB.")
_ANY_CONTRACT = replace(DOCUMENTS, shapes=(Error,))  # A write that is refused is worded as it would be alone.


class BatchRequest(Struct):
    operations: Annotated[list[BatchOperation], Meta(min_length=1, max_length=MOST_OPERATIONS)]


def batch_routes(others: Sequence[Operation]) -> Routes:
    route, router = Routes(_ANY_CONTRACT, "Batch"), router_of(others)

    @route("POST /batch", allow=account_holder, body_limit=BATCH_BODY)
    def run_batch(call: Call, body: BatchRequest) -> Batch:
        """Up to 200 writes, in order, as one change: all are made or none is, and one undo takes them all back."""
        return run_writes(call, router, body.operations)

    return route
