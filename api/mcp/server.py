"""The Model Context Protocol over streamable HTTP. It keeps no session, so any process can answer any request."""

from collections.abc import Mapping
from dataclasses import dataclass

import msgspec
from msgspec import UNSET

from attestary.api.http.bodies import MEGABYTE, BodyLimit
from attestary.api.http.call import Call
from attestary.api.http.operation import Routes
from attestary.api.http.policies import mcp_caller, mcp_visitor
from attestary.api.http.replies import TEXT, Content
from attestary.api.mcp import protocol
from attestary.api.mcp.library_tools import PUBLIC_TOOLS
from attestary.api.mcp.protocol import Json, RequestId, RpcError, RpcRequest, RpcResponse
from attestary.api.mcp.tool import Tool
from attestary.api.mcp.tools import TOOLS
from attestary.api.services import VERSION
from attestary.commands.ports.limits import Limit
from attestary.domain.errors import NotFound, Refusal

WITH_A_MANUSCRIPT = BodyLimit(36 * MEGABYTE, "The request is over the limit of 36 MB.")

_CACHEABLE = {"ttlMs": 3_600_000, "cacheScope": "public"}  # Every caller is offered the same tools.
_CITE = "Search this library before you answer from memory, and cite the `url` of each article that you use."
_RECORDED = "What you change in a case or a document is recorded under your name, and its owner can undo it."

route = Routes(protocol.MCP, "MCP")


@dataclass(frozen=True, kw_only=True)
class _Server:
    name: str
    instructions: str
    tools: Mapping[str, Tool]

    def answer(self, call: Call, request: RpcRequest) -> RpcResponse | Content | None:
        is_newest = protocol.is_newest(call, request)
        if request.id is UNSET:
            call.status = 202
            return Content(b"", TEXT)
        params = request.params or {}
        if request.method == "tools/call":
            reply = self._call_tool(call, request.id, params, is_newest=is_newest)
        elif (result := self._result(request.method, params, is_newest=is_newest)) is not None:
            reply = self._response(request.id, result, is_newest=is_newest)
        else:
            error = RpcError(code=protocol.METHOD_NOT_FOUND, message=f"There is no method {request.method[:80]}.")
            if is_newest:
                raise protocol.refusal_of(request, error, NotFound)
            reply = RpcResponse(id=request.id, error=error)
        # A tool that wrote has kept its reply already, with its change.
        return reply and call.kept(reply)

    @property
    def _info(self) -> Json:
        return {"name": self.name, "version": VERSION}

    def _result(self, method: str, params: Json, *, is_newest: bool) -> Json | None:
        offer = {"capabilities": {"tools": {}}, "instructions": self.instructions}
        match method:
            case "server/discover" if is_newest:
                return offer | _CACHEABLE | {"supportedVersions": protocol.VERSIONS}
            case "initialize" if not is_newest:
                wanted, known = params.get("protocolVersion"), protocol.WITH_HANDSHAKE
                return offer | {"protocolVersion": wanted if wanted in known else known[0], "serverInfo": self._info}
            case "ping" if not is_newest:
                return {}
            case "tools/list":
                return {"tools": [tool.listing for tool in self.tools.values()], **(_CACHEABLE if is_newest else {})}
        return None

    def _response(self, request_id: RequestId, result: Json, *, is_newest: bool) -> RpcResponse:
        if is_newest:
            meta = result.get("_meta", {}) | {f"{protocol.META}/serverInfo": self._info}
            result = result | {"resultType": "complete", "_meta": meta}
        return RpcResponse(id=request_id, result=result)

    def _call_tool(self, call: Call, request_id: RequestId, params: Json, *, is_newest: bool) -> RpcResponse | None:
        def enclose(value: object, change: str | None, is_error: bool = False) -> RpcResponse:
            plain = {"ok": True} if value is None else msgspec.to_builtins(value)
            content = plain if isinstance(plain, dict) else {"results": plain}
            text = [{"type": "text", "text": msgspec.json.encode(content).decode()}]
            meta = {"_meta": {"attestary/change": change}} if change else {}
            result = {"content": text, "structuredContent": content, "isError": is_error, **meta}
            return self._response(request_id, result, is_newest=is_newest)

        name, arguments = params.get("name"), params.get("arguments") or {}
        if not (isinstance(name, str) and name in self.tools and isinstance(arguments, dict)):
            message = "`name` must be a tool that tools/list gives, and `arguments` an object."
            return RpcResponse(id=request_id, error=RpcError(code=protocol.INVALID_PARAMS, message=message))
        try:
            result = self.tools[name].run(call, arguments, enclose)
        except Refusal as refusal:
            if refusal.code.startswith("idempotency"):
                raise
            call.idempotency = call.committed_reply = None  # As elsewhere, a refusal is not kept.
            return enclose({"error": refusal.code, "message": refusal.message}, None, is_error=True)
        return None if call.committed_reply else enclose(result, None)


_WHOLE = _Server(name="attestary", instructions=f"{_CITE} {_RECORDED}", tools=TOOLS)
_LIBRARY = _Server(name="attestary-library", instructions=_CITE, tools=PUBLIC_TOOLS)


@route("POST /mcp", allow=mcp_caller, status=(200, 202), limit=Limit("mcp", 600, 60), body_limit=WITH_A_MANUSCRIPT)
def invoke_mcp(call: Call, body: RpcRequest) -> RpcResponse | Content | None:
    """Takes one MCP message. `tools/list` describes the tools. A notification gets 202."""
    return _WHOLE.answer(call, body)


@route("POST /mcp/library", allow=mcp_visitor, status=(200, 202), limit=Limit("library mcp", 300, 60))
def invoke_library_mcp(call: Call, body: RpcRequest) -> RpcResponse | Content | None:
    """Takes one MCP message for the public tools: `status`, `get_article` and `search_metadata`."""
    return _LIBRARY.answer(call, body)
