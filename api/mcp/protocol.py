"""JSON-RPC as MCP has it. Up to 2025-11-25 a handshake settles the revision. From 2026-07-28 each request names it."""

from base64 import b64encode
from typing import Any, Literal

from msgspec import UNSET, Struct, UnsetType
from msgspec.structs import asdict

from attestary.api.http.call import Call
from attestary.api.http.contracts import LIBRARY, Contract, LibraryError
from attestary.domain.errors import Malformed, Refusal

NEWEST = "2026-07-28"
WITH_HANDSHAKE = ("2025-11-25", "2025-06-18", "2025-03-26", "2024-11-05")
VERSIONS = (NEWEST, *WITH_HANDSHAKE)

PARSE_ERROR, INVALID_REQUEST, METHOD_NOT_FOUND, INVALID_PARAMS = -32700, -32600, -32601, -32602
HEADER_MISMATCH, UNSUPPORTED_VERSION = -32020, -32022
META = "io.modelcontextprotocol"

_CODES_BY_REFUSAL = {
    "invalid_json": PARSE_ERROR,
    "json_too_deep": PARSE_ERROR,
    "invalid_request": INVALID_REQUEST,
    "invalid_text": INVALID_REQUEST,
    "foreign_origin": INVALID_REQUEST,
}

Json = dict[str, Any]
RequestId = str | int | float


class RpcRequest(Struct):
    jsonrpc: Literal["2.0"]
    method: str
    id: RequestId | UnsetType = UNSET
    params: Json | None = None


class RpcError(Struct):
    code: int
    message: str
    data: Json | UnsetType = UNSET


class RpcResponse(Struct):
    id: RequestId
    result: Json | UnsetType = UNSET
    error: RpcError | UnsetType = UNSET
    jsonrpc: str = "2.0"


class RpcRefusal(Struct):
    """For a message that cannot be taken at all. Its id is null if that could not be read."""

    id: RequestId | None
    error: RpcError
    jsonrpc: str = "2.0"


class _McpContract(Contract):
    """A fault of the message is told in JSON-RPC. Credentials, limits and idempotency are HTTP's own."""

    def body(self, refusal: Refusal, request_id: str) -> dict[str, object]:
        if "rpc" in refusal.details:
            return asdict(refusal.details["rpc"])  # type: ignore[arg-type]
        if code := _CODES_BY_REFUSAL.get(refusal.code):
            return asdict(RpcRefusal(id=None, error=RpcError(code=code, message=refusal.message)))
        return super().body(refusal, request_id)


MCP = _McpContract(LIBRARY.word, shapes=(LibraryError, RpcRefusal))


def refusal_of(request: RpcRequest, error: RpcError, kind: type[Refusal] = Malformed) -> Refusal:
    rpc = RpcRefusal(id=None if request.id is UNSET else request.id, error=error)
    return kind("invalid_request", error.message, rpc=rpc)


def is_newest(call: Call, request: RpcRequest) -> bool:
    """Refuses a revision that we do not know, and a request of the newest whose headers and body disagree."""
    params = request.params or {}
    meta = params["_meta"] if isinstance(params.get("_meta"), dict) else {}
    in_header, in_body = call.header("mcp-protocol-version"), meta.get(f"{META}/protocolVersion")
    for version in in_header, in_body:
        if version and version not in VERSIONS:
            data = {"supported": VERSIONS, "requested": str(version)[:80]}
            raise refusal_of(
                request, RpcError(code=UNSUPPORTED_VERSION, message="Unsupported protocol version", data=data)
            )
    if NEWEST not in (in_header, in_body) or request.id is UNSET:
        return False
    if not (in_body and f"{META}/clientCapabilities" in meta):
        message = f"`params._meta` must have {META}/protocolVersion and {META}/clientCapabilities."
        raise refusal_of(request, RpcError(code=INVALID_PARAMS, message=message))
    repeated = {"mcp-protocol-version": in_body, "mcp-method": request.method}
    if request.method == "tools/call" and "name" in params:
        repeated["mcp-name"] = params["name"]
    for name, value in repeated.items():
        if call.header(name) not in (value, f"=?base64?{b64encode(str(value).encode()).decode()}?="):
            raise refusal_of(request, RpcError(code=HEADER_MISMATCH, message=f"The header {name} must match the body."))
    return True
