"""A tool is an HTTP operation under another name, so it has the same checks, commands and actor."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import msgspec

from attestary.api.http.bodies import decode_json
from attestary.api.http.call import Call
from attestary.api.http.operation import Operation, Routes
from attestary.api.http.policies import account_holder, account_reader, any_bearer, anyone
from attestary.api.http.rate_limits import WRITES
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import Forbidden

T = TypeVar("T")
Json = dict[str, Any]

_INPUTS = ("query", "body", "form")


class _ToolCall(Call):
    """Commits through the real request, whose kept reply is then the whole JSON-RPC message."""

    def __init__(self, outer: Call, enclose: Callable[[object, str | None], object]) -> None:
        super().__init__(outer.services, outer.request, outer.request_id, outer.status)
        self.caller = outer.caller
        self._outer = outer
        self._enclose = enclose

    def commit(self, step: Callable[[Work], T], caller: Caller | None = None) -> T:
        results = []

        def enclosed(work: Work) -> object:
            results.append(step(work))
            return self._enclose(results[-1], work.last_change)

        self._outer.commit(enclosed, caller)
        return results[-1]


@dataclass(frozen=True)
class Tool:
    name: str
    description: str
    operation: Operation

    @property
    def reads_only(self) -> bool:
        return self.operation.method == "GET" or self.operation.allow is account_reader

    @cached_property
    def listing(self) -> Json:
        operation = self.operation
        kinds = [operation.hints[name] for name in _INPUTS if name in operation.hints]
        references, parts = msgspec.json.schema_components(kinds)
        inputs = [parts.pop(reference["$ref"].rpartition("/")[2]) for reference in references]
        properties = {name: {"type": "string"} for name in operation.path_parameters}
        schema = {
            "type": "object",
            "properties": properties | {name: kind for one in inputs for name, kind in one["properties"].items()},
            "required": [*properties, *(name for one in inputs for name in one["required"])],
            **({"$defs": parts} if parts else {}),
        }
        hints = {"readOnlyHint": self.reads_only, "destructiveHint": operation.method in ("PUT", "PATCH", "DELETE")}
        return {"name": self.name, "description": self.description, "inputSchema": schema, "annotations": hints}

    def run(self, outer: Call, arguments: Json, enclose: Callable[[object, str | None], object]) -> object:
        """If it commits, `enclose` makes the reply to keep from the result and the change."""
        operation, call = self.operation, _ToolCall(outer, enclose)
        self._authorise(outer)
        data = msgspec.json.encode(arguments)
        if "form" not in operation.hints:
            operation.body_limit.check(len(data))
        given: Json = msgspec.structs.asdict(decode_json(data, self._path, "The input"))
        given |= {
            name: decode_json(data, kind, "The input") for name, kind in operation.hints.items() if name in _INPUTS
        }
        if "work" in operation.hints:
            return call.commit(lambda work: operation.run(call, given, work))
        return operation.run(call, given)

    @cached_property
    def _path(self) -> type[msgspec.Struct]:
        return msgspec.defstruct("Path", [(name, str) for name in self.operation.path_parameters])

    def _authorise(self, call: Call) -> None:
        """Its policy cannot be asked, because that goes by the method, and every tool is called by POST."""
        if self.operation.allow is account_holder and not call.caller.account_id:
            raise Forbidden("organisation_key", "An organisation's key serves only the library and linking tools.")
        if not self.reads_only:
            call.caller.require_write_scope()
            call.limits.spend(self.operation.limit or WRITES)


def tool(routes: Routes, responder: Callable[..., object], description: str, name: str = "") -> Tool:
    [operation] = [one for one in routes.operations if one.responder is responder]
    if operation.allow not in (anyone, any_bearer, account_holder, account_reader):
        raise TypeError(f"{responder.__name__} asks more of its caller than a tool checks")
    return Tool(name or responder.__name__, description, operation)
