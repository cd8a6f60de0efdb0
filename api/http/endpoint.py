"""The one wrapper around every responder."""

import errno
import logging
import os
import re
import time
from contextlib import nullcontext
from functools import partial
from typing import Any

import falcon
import msgspec
from falcon.asgi import Request, Response

from attestary.api.http.authentication import SAFE_METHODS
from attestary.api.http.bodies import decode_json, decode_query, read_body
from attestary.api.http.call import Call
from attestary.api.http.connections import ENDLESS
from attestary.api.http.contracts import Fault
from attestary.api.http.forms import decode_form
from attestary.api.http.idempotency import Idempotency, Replayed, given_key
from attestary.api.http.maintenance import OPEN_IN_MAINTENANCE, refuse_in_maintenance
from attestary.api.http.operation import Operation
from attestary.api.http.origins import cors_headers
from attestary.api.http.policies import account_holder, anyone
from attestary.api.http.progress import wanted_stream, with_progress
from attestary.api.http.recent_callers import RecentCallers
from attestary.api.http.replies import Reply, render
from attestary.api.http.threads import Threads
from attestary.api.services import Services
from attestary.domain.errors import Malformed, Refusal, Unauthenticated, Unavailable
from attestary.infra.logs import write_line
from attestary.projections.workspaces.members import default_workspace_id

_REQUEST_ID = re.compile(r"[\w.:-]{1,128}", re.ASCII)
_EXPECTED = ("overloaded", "maintenance")  # The request log has these, and tracebacks would add load.
_ALWAYS = {"x-content-type-options": "nosniff", "cache-control": "no-store"}

log = logging.getLogger(__name__)


class Endpoint:
    def __init__(self, operation: Operation, services: Services, threads: Threads) -> None:
        self._operation = operation
        self._hints = operation.hints
        self._services = services
        self._threads = threads
        self._is_open = operation.allow is anyone and operation.limit is None  # It answers while the database is down.
        is_distant = not services.store.database.is_local
        self._trusts_recent = is_distant and "work" in self._hints and operation.allow is account_holder
        self._closes_for_maintenance = operation.path not in OPEN_IN_MAINTENANCE and operation.method != "OPTIONS"
        self._recent = RecentCallers()
        self._reader = services.store.reader
        self._metrics = services.metrics
        self._logs_requests = services.settings.log_level in ("debug", "info")

    async def respond(self, request: Request, response: Response, **path: str) -> None:
        started = time.perf_counter()
        operation = self._operation
        call = Call(self._services, request, _request_id(request), operation.statuses[0])
        answer = self._answer(call, dict(zip(operation.path_parameters, path.values(), strict=False)))
        if operation.streams_progress and (kind := wanted_stream(call)):
            reply, response.stream = await with_progress(call, kind, answer)
        else:
            reply = await answer
            if reply.chunks:
                response.stream = self._threads.iterate(reply.chunks)
            elif reply.events:
                response.sse, request.scope[ENDLESS] = reply.events, True
        if origin := request.get_header("origin"):
            call.transport_headers |= cors_headers(request, origin, self._services.settings.cors_origins)
        response.status, response.data = reply.status, reply.body
        for name, value in {
            **_ALWAYS,
            **reply.headers,
            **call.transport_headers,
            "x-request-id": call.request_id,
        }.items():
            if name == "set-cookie":
                response.append_header(name, value)
            else:
                response.set_header(name, value)
        seconds = time.perf_counter() - started
        self._metrics.count_request(request.method, operation.path, reply.status, seconds)
        if self._logs_requests:
            # The route's template, because a real path or query may hold personal text or a token.
            write_line(
                "info",
                "request",
                request_id=call.request_id,
                method=request.method,
                route=operation.path,
                status=reply.status,
                ms=round(seconds * 1000, 2),
                actor=call.caller.actor,
                change=reply.headers.get("attestary-change"),
            )

    async def _answer(self, call: Call, arguments: dict[str, Any]) -> Reply:
        try:
            if self._closes_for_maintenance:
                refuse_in_maintenance(self._services.settings)
            if "reader" in self._hints and self._operation.method == "GET" and not self._operation.is_probe:
                query = partial(self._query, call, arguments)
                return await (
                    self._threads.run_lookup(query) if self._operation.is_lookup else self._threads.run_query(query)
                )
            if self._is_open:
                self._admit(call, arguments)
            elif self._trusts_recent:
                await self._authorise_unless_recent(call, arguments)
            else:
                await self._threads.run_lookup(partial(self._authorise, call, arguments))
            body = await read_body(call.request, self._operation.body_limit, self._services.body_budget, call.caller)
            if "work" in self._hints:
                return await self._transact(call, arguments, body)
            run = self._threads.run_probe if self._operation.is_probe else self._threads.run_slow
            return await run(partial(self._run_slow, call, arguments, body))
        except Replayed as replayed:
            return replayed.reply
        except Exception as error:
            return self._refuse(call, error)

    async def _authorise_unless_recent(self, call: Call, arguments: dict[str, Any]) -> None:
        if not call.names_default_workspace and (caller := self._recent.find(call.request)):
            call.caller = caller
            if self._services.settings.rate_limits:
                await self._threads.run_lookup(partial(self._count_and_admit, call, arguments))
            else:
                self._admit(call, arguments)
        else:
            await self._threads.run_lookup(partial(self._authorise, call, arguments))
            self._recent.add(call.request, call.caller)

    def _authorise(self, call: Call, arguments: dict[str, Any]) -> None:
        self._operation.allow(call, self._reader)
        if call.names_default_workspace:
            call.default_workspace_id = default_workspace_id(self._reader, call.caller.account_id)
        self._count_and_admit(call, arguments)

    def _count_and_admit(self, call: Call, arguments: dict[str, Any]) -> None:
        if self._operation.limit:
            call.limits.spend(self._operation.limit)
        self._admit(call, arguments)

    def _admit(self, call: Call, arguments: dict[str, Any]) -> None:
        """All that can be settled before the body is read."""
        request = call.request
        if "\x00" in request.path or "%00" in request.query_string:
            raise Malformed("invalid_text", "The URL holds a NUL character.")
        if "query" in self._hints:
            arguments["query"] = decode_query(request.params, self._hints["query"])

    def _query(self, call: Call, arguments: dict[str, Any]) -> Reply:
        self._authorise(call, arguments)
        return render(self._operation.run(call, arguments), call.status, call.headers)

    async def _transact(self, call: Call, arguments: dict[str, Any], body: bytes) -> Reply:
        self._decode(call, arguments, body)
        try:
            await self._threads.writes.run(partial(call.submit, partial(self._operation.run, call, arguments)))
        except Unauthenticated:
            raise
        except Refusal:
            # A repeated request is often refused because its first sending succeeded.
            if call.idempotency:
                await self._threads.run_slow(call.idempotency.replay_if_kept)
            raise
        assert call.committed_reply
        return call.committed_reply

    def _run_slow(self, call: Call, arguments: dict[str, Any], body: bytes) -> Reply:
        self._decode(call, arguments, body)
        with call.idempotency.alone() if call.idempotency else nullcontext():
            result = self._operation.run(call, arguments)
        return call.committed_reply or render(result, call.status, call.headers)

    def _decode(self, call: Call, arguments: dict[str, Any], body: bytes) -> None:
        request = call.request
        key = None if request.method in SAFE_METHODS else given_key(request)
        if "body" in self._hints:
            arguments["body"] = decode_json(body.strip() or b"{}", self._hints["body"])
        if "raw" in self._hints:
            arguments["raw"] = body
        if "form" in self._hints:
            arguments["form"] = decode_form(body, request.content_type, self._hints["form"])
        if key:
            # A form is compared by its fields, because a client picks a new boundary for each sending.
            content = msgspec.json.encode(arguments["form"]) if "form" in arguments else body
            call.idempotency = Idempotency(self._services, request, call.identity, key, content)

    def _refuse(self, call: Call, error: Exception) -> Reply:
        refusal, contract = _as_refusal(error), call.refuses_as or self._operation.contract
        status = contract.status(refusal)
        if status >= 500 and refusal.code not in _EXPECTED:
            log.error(refusal.message, exc_info=error, extra={"request_id": call.request_id})
        headers = {"www-authenticate": "Bearer"} if isinstance(refusal, Unauthenticated) else {}
        if "retry_after" in refusal.details:
            headers["retry-after"] = str(refusal.details["retry_after"])
        return render(contract.body(refusal, call.request_id), status, headers)


def _as_refusal(error: Exception) -> Refusal:
    if isinstance(error, Refusal):
        return error
    if isinstance(error, falcon.HTTPBadRequest):
        return Malformed("invalid_request", error.description or "The request cannot be read.")
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        return Unavailable("disk_full", "The server's disk is full.", retry_after=30)
    if isinstance(error, MemoryError):
        return Unavailable("out_of_memory", "The server has too little memory for this now.", retry_after=5)
    return Fault("internal_error", "The server failed. Its log has the cause, under this request's id.")


def _request_id(request: Request) -> str:
    given = request.get_header("x-request-id")
    return given if given and _REQUEST_ID.fullmatch(given) else os.urandom(12).hex()
