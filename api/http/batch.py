"""Many writes as one change. Each is an HTTP operation, with the same checks, limits and commands as alone."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Literal, TypeVar

import falcon
import msgspec
from falcon.routing import CompiledRouter
from msgspec import Raw, Struct

from attestary.api.http.bodies import decode_json, decode_query
from attestary.api.http.call import Call
from attestary.api.http.operation import Operation, falcon_template
from attestary.api.http.policies import Policy, account_holder, anyone
from attestary.api.http.replies import as_it_is
from attestary.commands.context import Context, ContextWithin
from attestary.commands.ports.work import Work
from attestary.domain.errors import Invalid, Malformed, NotFound, Refusal

R = TypeVar("R")
T = TypeVar("T")


class BatchOperation(Struct):
    method: Literal["POST", "PUT", "PATCH", "DELETE"]
    path: str
    body: Any = None


class BatchResult(Struct):
    status: int
    body: Any


class Batch(Struct):
    change: str | None  # None if nothing changed.
    results: list[BatchResult]


class _Path(dict[str, Operation]):
    """The writes of one path, by method."""


class _InnerCall(Call):
    """Its use case runs within the batch's change."""

    def __init__(self, outer: Call, operation: Operation, work: Work) -> None:
        super().__init__(outer.services, outer.request, outer.request_id, operation.statuses[0])
        self.caller, self.default_workspace_id = outer.caller, outer.default_workspace_id
        self._work = work

    def run(self, use_case: Callable[[Context], R], reply: Callable[[R], T]) -> T:
        return reply(use_case(ContextWithin(self._work)))


class _Write(Struct):
    operation: Operation
    arguments: dict[str, Any]

    def run(self, outer: Call, work: Work) -> BatchResult:
        call = _InnerCall(outer, self.operation, work)
        result = self.operation.run(call, self.arguments, work)
        # Encoded now, because a later write may change what it refers to.
        return BatchResult(status=call.status, body=Raw(msgspec.json.encode(result)))


def run_writes(call: Call, router: CompiledRouter, operations: list[BatchOperation]) -> Batch:
    writes = []
    for place, wanted in enumerate(operations):
        with _blaming(call, place):
            writes.append(_read_write(router, wanted))
    _authorise(call, [write.operation for write in writes])

    def step(work: Work) -> Batch:
        results = []
        for place, write in enumerate(writes):
            with _blaming(call, place, write.operation):
                results.append(write.run(call, work))
        return Batch(change=work.last_change, results=results)

    return call.run(lambda context: context.commit_planned(step), reply=as_it_is)


def router_of(operations: Sequence[Operation]) -> CompiledRouter:
    paths: dict[str, _Path] = {}
    for operation in operations:
        paths.setdefault(falcon_template(operation.path), _Path())[operation.method] = operation
    router = CompiledRouter()
    for template, served in paths.items():
        router.add_route(template, served)
    return router


def _read_write(router: CompiledRouter, wanted: BatchOperation) -> _Write:
    quoted, _, query = wanted.path.partition("?")
    if "%00" in wanted.path:
        raise Malformed("invalid_text", "The path holds a NUL character.")
    served, _, fields, _ = router.find(falcon.uri.decode(quoted, unquote_plus=False)) or (None, None, {}, None)
    if not isinstance(served, _Path) or wanted.method not in served:
        raise NotFound("not_found", "There is no such route. /openapi.json lists them all.")
    operation = served[wanted.method]
    if not (operation.joins_batch or ("work" in operation.hints and operation.allow is not anyone)):
        message = f"{operation.method} {operation.path} cannot be part of a batch. Send it on its own."
        raise Invalid("not_batchable", message)
    arguments = dict(zip(operation.path_parameters, fields.values(), strict=False))
    if "query" in operation.hints:
        arguments["query"] = decode_query(falcon.uri.parse_query_string(query), operation.hints["query"])
    if "body" in operation.hints:
        data = msgspec.json.encode({} if wanted.body is None else wanted.body)
        operation.body_limit.check(len(data))
        arguments["body"] = decode_json(data, operation.hints["body"])
    return _Write(operation=operation, arguments=arguments)


def _authorise(call: Call, operations: list[Operation]) -> None:
    asked: set[Policy] = {account_holder}
    for place, operation in enumerate(operations):
        if operation.allow not in asked:
            asked.add(operation.allow)
            with _blaming(call, place, operation):
                operation.allow(call, call.services.store.reader)
    for limit, times in Counter(operation.limit for operation in operations).items():
        if limit:
            call.limits.spend(limit, times=times)


@contextmanager
def _blaming(call: Call, place: int, operation: Operation | None = None) -> Iterator[None]:
    """The batch is refused as this operation would be, and says which it was."""
    try:
        yield
    except Refusal as refusal:
        refusal.details["operation"] = place
        if operation:
            call.refuses_as = operation.contract
        raise
