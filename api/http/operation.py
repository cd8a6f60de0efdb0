"""Declares operations. A responder's signature says what it needs, and so where it runs.

work      it runs inside one transaction
reader    it is a query, and runs on a thread unless it is declared `is_lookup`
neither   it runs on a thread, may take long, and hands its use case to `call.run`
call, caller, body (JSON), form (multipart), raw (the body as it is), query
Any other parameters are the path's, in order.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from typing import Any, TypeVar, get_type_hints

from attestary.api.http.bodies import ORDINARY_BODY, BodyLimit
from attestary.api.http.call import Call
from attestary.api.http.contracts import Contract
from attestary.api.http.policies import Policy
from attestary.api.http.rate_limits import WRITES
from attestary.commands.ports.limits import Limit
from attestary.commands.ports.work import Work

Responder = TypeVar("Responder", bound=Callable[..., object])

PATH_FIELD = re.compile(r"\{(\w+)(:path)?\}")
_SUPPLIED = {"call", "caller", "work", "reader", "body", "form", "raw", "query", "return"}


@dataclass(frozen=True)
class Operation:
    method: str
    path: str
    responder: Callable[..., object]
    contract: Contract
    tag: str
    allow: Policy
    statuses: tuple[int, ...] = (200,)  # The first is sent unless the responder sets `call.status`.
    limit: Limit | None = None
    body_limit: BodyLimit = ORDINARY_BODY
    streams_progress: bool = False
    is_probe: bool = False  # It has threads of its own, so that it answers under any load.
    is_lookup: bool = False  # It reads a few small rows by their keys, whatever the store holds.
    joins_batch: bool = False  # Its use case only reads and commits. One that takes `work` need not say so.

    @property
    def name(self) -> str:
        return self.responder.__name__

    @cached_property
    def hints(self) -> dict[str, Any]:
        return get_type_hints(self.responder, include_extras=True)

    @cached_property
    def path_parameters(self) -> list[str]:
        return [name for name in self.hints if name not in _SUPPLIED]

    def run(self, call: Call, inputs: Mapping[str, object], work: Work | None = None) -> object:
        """Calls the responder with what the client sent, decoded, and with whatever else its signature names."""
        offered = {"call": call, "caller": call.caller, "reader": call.services.store.reader, "work": work}
        return self.responder(**inputs, **{name: offered[name] for name in offered if name in self.hints})


@dataclass(frozen=True)
class Routes:
    contract: Contract
    tag: str
    operations: list[Operation] = field(default_factory=list)

    def __call__(
        self,
        route: str,
        *,
        allow: Policy,
        status: int | tuple[int, ...] = 200,
        limit: Limit | None = None,
        body_limit: BodyLimit = ORDINARY_BODY,
        streams_progress: bool = False,
        is_probe: bool = False,
        is_lookup: bool = False,
        joins_batch: bool = False,
    ) -> Callable[[Responder], Responder]:
        method, path = route.split()
        statuses = status if isinstance(status, tuple) else (status,)
        limit = limit or (None if method == "GET" else WRITES)

        def declare(responder: Responder) -> Responder:
            self.operations.append(
                Operation(
                    method=method,
                    path=path,
                    responder=responder,
                    contract=self.contract,
                    tag=self.tag,
                    allow=allow,
                    statuses=statuses,
                    limit=limit,
                    body_limit=body_limit,
                    streams_progress=streams_progress,
                    is_probe=is_probe,
                    is_lookup=is_lookup,
                    joins_batch=joins_batch,
                )
            )
            return responder

        return declare


def falcon_template(path: str) -> str:
    """Falcon wants one name for the field at each place, and the contracts use several."""
    numbers = count()
    return PATH_FIELD.sub(lambda field: f"{{field{next(numbers)}{field[2] or ''}}}", path)
