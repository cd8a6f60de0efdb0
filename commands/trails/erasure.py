from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from attestary.commands.context import Context
from attestary.commands.ports.store import Store
from attestary.commands.ports.trails import Scrubber
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import SYSTEM, Caller
from attestary.domain.errors import Forbidden, Invalid, NotFound
from attestary.domain.log.aggregate import AGGREGATE_TYPES
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.domain.log.read_model import Reader
from attestary.domain.workspaces.workspace import Workspace
from attestary.projections.accounts.accounts import account_by_email, is_signed_in_operator
from attestary.projections.trails.reach import ErasureScope, owner_of, scope_of_address, scope_of_trail
from attestary.projections.trails.trails import last_eraser, require_readable

STREAMS_IN_AN_EVENT = 500


class Erased(NamedTuple):
    trails: list[str]
    streams: int
    change: str


def erase(work: Work, scope: ErasureScope) -> int:
    """Gives the number of streams erased."""
    wanted: defaultdict[str, set[str]] = defaultdict(set)
    for stream in scope.streams:
        wanted[stream.split(":")[1]].add(stream)
    for trail in sorted({*scope.trails, *wanted, *(workspace_id for workspace_id, _ in scope.memberships)}):
        work.lock(trail)
    for workspace_id, account_id in scope.memberships:
        work.load(Workspace, workspace_id).remove_member(account_id)
    for trail in scope.trails:
        wanted[trail].update(work.live_streams(trail))
    return sum(_erase_streams(work, trail, streams) for trail, streams in wanted.items())


def erase_trail(context: Context, trail: str, *, email: str | None, dry_run: bool, scrubber: Scrubber) -> Erased:
    """It returns once the bytes are gone. On the system trail, it erases what is kept under `email`."""

    def step(work: Work) -> Erased:
        work.lock(trail)
        _require_right_to_erase(work, context.caller, trail)
        scope = _scope(work, trail, email)
        if not dry_run:
            return Erased(scope.trails, erase(work, scope), work.change)
        with work.rehearsal(), work.another_change() as rehearsed:
            return Erased(scope.trails, erase(rehearsed, scope), work.change)

    erased = context.commit(step)
    if not dry_run:
        scrubber.scrub(erased.change)
    return erased


def erase_address(store: Store, email: str, *, scrubber: Scrubber) -> Erased:
    """For the operator's command line: the account, the subscription and the messages of an address."""

    def step(work: Work) -> Erased:
        account = account_by_email(work, email)
        scope = scope_of_trail(work, account.id) if account else scope_of_address(work, email)
        return Erased(scope.trails, erase(work, scope), work.change)

    erased = store.change(SYSTEM, step)
    if not erased.streams:
        raise NotFound("not_found", f"Nothing is stored under the address {email}.")
    scrubber.scrub(erased.change)
    return erased


def _erase_streams(work: Work, trail: str, streams: Collection[str]) -> int:
    erasable = sorted(stream for stream in streams if _is_erasable(stream.partition(":")[0]))
    for start in range(0, len(erasable), STREAMS_IN_AN_EVENT):
        work.erase(trail, erasable[start : start + STREAMS_IN_AN_EVENT])
    return len(erasable)


def _is_erasable(kind: str) -> bool:
    """The record of an earlier erasure is no aggregate's."""
    return kind in AGGREGATE_TYPES and not AGGREGATE_TYPES[kind].OUTLIVES_ERASURE


def _require_right_to_erase(reader: Reader, caller: Caller, trail: str) -> None:
    if is_signed_in_operator(reader, caller):
        return
    require_readable(reader, caller, trail)
    caller.require_person()
    if owner_of(reader, trail) != caller.account_id and last_eraser(reader, trail) != caller.actor:
        raise Forbidden("owner_required", "Only its owner, or an operator, can erase this.")


def _scope(reader: Reader, trail: str, email: str | None) -> ErasureScope:
    if trail == SYSTEM_TRAIL:
        if not email:
            raise Invalid("email_required", "The system trail is never erased whole. Give the `email` to erase.")
        return scope_of_address(reader, email)
    if not reader.trail_size(trail):
        raise NotFound("not_found", "There is no such trail.")
    return scope_of_trail(reader, trail)
