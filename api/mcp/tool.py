"""A tool is an HTTP operation under another name, so it has the same checks, commands and actor."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar
from urllib.parse import quote

import msgspec

from attestary.api.http.bodies import decode_json
from attestary.api.http.call import Call
from attestary.api.http.operation import Operation, Routes
from attestary.api.http.policies import account_holder, account_reader, any_bearer, anyone
from attestary.api.http.rate_limits import WRITES
from attestary.api.http.replies import Content, Stream
from attestary.api.mcp.inputs import InWorkspace, SentFile, given_file
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import Forbidden

T = TypeVar("T")
Json = dict[str, Any]

Enclose = Callable[[object, str | None], object]
_INPUTS = ("query", "body", "form")


class _ToolCall(Call):
    """Commits through the real request, whose kept reply is then the whole JSON-RPC message."""

    def __init__(self, outer: Call, enclose: Enclose | None, headers: dict[str, str]) -> None:
        """A download has no `enclose`, since its file must not be read inside the transaction that records it."""
        super().__init__(outer.services, outer.request, outer.request_id, outer.status)
        self.caller, self.default_workspace_id = outer.caller, outer.default_workspace_id
        self._outer = outer
        self._enclose = enclose
        self._headers = headers

    def header(self, name: str) -> str:
        return self._headers[name] if name in self._headers else super().header(name)

    def commit(self, step: Callable[[Work], T], caller: Caller | None = None) -> T:
        if (enclose := self._enclose) is None:
            return super().commit(step, caller)
        results = []

        def enclosed(work: Work) -> object:
            results.append(step(work))
            return enclose(results[-1], work.last_change)

        self._outer.commit(enclosed, caller)
        return results[-1]


@dataclass(frozen=True)
class Tool:
    name: str
    description: str
    operation: Operation
    takes_workspace: bool = False  # In place of the header X-Workspace-Id.

    @property
    def reads_only(self) -> bool:
        return self.operation.method == "GET" or self.operation.allow is account_reader

    @cached_property
    def listing(self) -> Json:
        operation = self.operation
        kinds = [operation.hints[name] for name in _INPUTS if name in operation.hints]
        kinds += [SentFile] * ("raw" in operation.hints) + [InWorkspace] * self.takes_workspace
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

    def run(self, outer: Call, arguments: Json, enclose: Enclose) -> object:
        """If it commits, `enclose` makes the reply to keep from the result and the change."""
        operation, headers = self.operation, dict[str, str]()
        self._authorise(outer)
        data = msgspec.json.encode(arguments)
        if not {"form", "raw"} & operation.hints.keys():
            operation.body_limit.check(len(data))
        given: Json = msgspec.structs.asdict(decode_json(data, self._path, "The input"))
        given |= {
            name: decode_json(data, kind, "The input") for name, kind in operation.hints.items() if name in _INPUTS
        }
        if "raw" in operation.hints:
            sent: SentFile = decode_json(data, SentFile, "The input")
            operation.body_limit.check(len(sent.file.data))
            given["raw"], headers = sent.file.data, {"x-filename": quote(sent.file.filename), "content-type": ""}
        if self.takes_workspace:
            place: InWorkspace = decode_json(data, InWorkspace, "The input")
            headers["x-workspace-id"] = place.workspace_id or outer.workspace_id
        call = _ToolCall(outer, None if operation.method == "GET" else enclose, headers)
        if "work" in operation.hints:
            return call.commit(lambda work: operation.run(call, given, work))
        result = operation.run(call, given)
        return given_file(result) if isinstance(result, Content | Stream) else result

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
        elif self.operation.limit is not None and self.operation.allow is account_holder:
            call.limits.spend(self.operation.limit)


def tool(
    routes: Routes, responder: Callable[..., object], description: str, name: str = "", *, takes_workspace: bool = False
) -> Tool:
    [operation] = [one for one in routes.operations if one.responder is responder]
    if operation.allow not in (anyone, any_bearer, account_holder, account_reader):
        raise TypeError(f"{responder.__name__} asks more of its caller than a tool checks")
    return Tool(name or responder.__name__, description, operation, takes_workspace)
