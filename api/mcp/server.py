"""The Model Context Protocol over streamable HTTP. It keeps no session, so any process can answer any request."""

from typing import Any, Literal

import msgspec
from msgspec import UNSET, Struct, UnsetType

from attestary.api.http.authentication import authenticate
from attestary.api.http.bodies import MEGABYTE, BodyLimit
from attestary.api.http.call import Call
from attestary.api.http.contracts import LIBRARY
from attestary.api.http.operation import Routes
from attestary.api.http.replies import TEXT, Content
from attestary.api.mcp.tools import TOOLS
from attestary.api.services import VERSION
from attestary.commands.ports.limits import Limit
from attestary.domain.errors import Refusal
from attestary.domain.log.read_model import Reader

PROTOCOL_VERSIONS = ("2025-11-25", "2025-06-18", "2025-03-26", "2024-11-05")
METHOD_NOT_FOUND, INVALID_PARAMS = -32601, -32602
WITH_A_MANUSCRIPT = BodyLimit(36 * MEGABYTE, "The request is over the limit of 36 MB.")

_INSTRUCTIONS = (
    "Search this library before you answer from memory, and cite the `url` of each article that you use. "
    "What you change in a case or a document is recorded under your name, and its owner can undo it."
)

route = Routes(LIBRARY, "MCP")


class RpcRequest(Struct):
    jsonrpc: Literal["2.0"]
    method: str
    id: str | int | float | UnsetType = UNSET
    params: dict[str, Any] | None = None


class RpcError(Struct):
    code: int
    message: str


class RpcResponse(Struct):
    id: str | int | float
    result: dict[str, Any] | UnsetType = UNSET
    error: RpcError | UnsetType = UNSET
    jsonrpc: str = "2.0"


def any_caller(call: Call, reader: Reader) -> None:
    """Any credential. Each tool then checks what it may do."""
    call.caller = authenticate(call, reader)


@route("POST /mcp", allow=any_caller, status=(200, 202), limit=Limit("mcp", 600, 60), body_limit=WITH_A_MANUSCRIPT)
def invoke_mcp(call: Call, body: RpcRequest) -> RpcResponse | Content | None:
    """`tools/list` describes the tools. A notification gets 202."""
    if body.id is UNSET:
        call.status = 202
        return Content(b"", TEXT)
    reply = _reply(call, body.id, body.method, body.params or {})
    # A tool that wrote has kept its reply already, with its change.
    return reply and call.kept(reply)


def _reply(call: Call, request_id: str | float, method: str, params: dict[str, Any]) -> RpcResponse | None:
    match method:
        case "initialize":
            wanted = params.get("protocolVersion")
            result: dict[str, Any] = {
                "protocolVersion": wanted if wanted in PROTOCOL_VERSIONS else PROTOCOL_VERSIONS[0],
                "capabilities": {"tools": {}},
                "serverInfo": {"name": "attestary", "version": VERSION},
                "instructions": _INSTRUCTIONS,
            }
            return RpcResponse(id=request_id, result=result)
        case "ping":
            return RpcResponse(id=request_id, result={})
        case "tools/list":
            return RpcResponse(id=request_id, result={"tools": [tool.listing for tool in TOOLS.values()]})
        case "tools/call":
            return _call_tool(call, request_id, params.get("name"), params.get("arguments") or {})
    return RpcResponse(
        id=request_id, error=RpcError(code=METHOD_NOT_FOUND, message=f"There is no method {method[:80]}.")
    )


def _call_tool(call: Call, request_id: str | float, name: object, arguments: object) -> RpcResponse | None:
    def enclose(value: object, change: str | None, is_error: bool = False) -> RpcResponse:
        plain = {"ok": True} if value is None else msgspec.to_builtins(value)
        content = plain if isinstance(plain, dict) else {"results": plain}
        text = [{"type": "text", "text": msgspec.json.encode(content).decode()}]
        meta = {"_meta": {"attestary/change": change}} if change else {}
        return RpcResponse(
            id=request_id, result={"content": text, "structuredContent": content, "isError": is_error, **meta}
        )

    if not (isinstance(name, str) and name in TOOLS and isinstance(arguments, dict)):
        message = "`name` must be a tool that tools/list gives, and `arguments` an object."
        return RpcResponse(id=request_id, error=RpcError(code=INVALID_PARAMS, message=message))
    try:
        result = TOOLS[name].run(call, arguments, enclose)
    except Refusal as refusal:
        if refusal.code.startswith("idempotency"):
            raise
        call.idempotency = call.committed_reply = None  # As elsewhere, a refusal is not kept.
        return enclose({"error": refusal.code, "message": refusal.message}, None, is_error=True)
    return None if call.committed_reply else enclose(result, None)
