from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from attestary.commands.context import Context
from attestary.commands.ports.store import Store
from attestary.commands.ports.trails import Scrubber
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import SYSTEM, Caller
from attestary.domain.documents.access import no_document
from attestary.domain.errors import Conflict, Forbidden, Invalid, NotFound
from attestary.domain.history.custody import AccountErased, Custody, DocumentErased, held
from attestary.domain.log.aggregate import AGGREGATE_TYPES
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.domain.log.read_model import Reader
from attestary.domain.workspaces.workspace import Workspace
from attestary.projections.accounts.accounts import account_by_email, is_signed_in_operator
from attestary.projections.documents.documents import document_by_id, documents_by_ids
from attestary.projections.trails.reach import ErasureScope, owner_of, scope_of_address, scope_of_trail
from attestary.projections.trails.trails import last_eraser, require_readable
from attestary.projections.workspaces.holds import is_held
from attestary.projections.workspaces.workspaces import workspace_by_id

STREAMS_IN_AN_EVENT = 500
# What one change of a large erasure takes, so that other writers get their turns.
TRAILS_IN_A_CHANGE = 25
STREAMS_IN_A_CHANGE = 250

FindScope = Callable[[Reader], ErasureScope]


class Erased(NamedTuple):
    trails: list[str]
    streams: int


def erase_trail(context: Context, trail: str, *, email: str | None, dry_run: bool, scrubber: Scrubber) -> Erased:
    """It returns once the bytes are gone. On the system trail, it erases what is kept under `email`."""

    def check_right(reader: Reader) -> None:
        _require_right_to_erase(reader, context.caller, trail)

    find_scope = partial(_scope, trail=trail, email=email)
    check_right(context.reader)
    if dry_run:
        scope = find_scope(context.reader)
        _require_no_hold(context.reader, scope)
        erased = Erased(scope.trails, sum(map(len, _erasable_streams(context.reader, scope).values())))
        return context.commit(lambda _: erased)
    return _erase_and_scrub(context, trail, find_scope=find_scope, check_right=check_right, scrubber=scrubber)


def erase_trashed_document(context: Context, doc_id: str, *, scrubber: Scrubber) -> Erased:
    def check_right(reader: Reader) -> None:
        if (document := document_by_id(reader, doc_id)) is None:
            raise no_document()
        _require_right_to_erase(reader, context.caller, doc_id)
        if not document.is_trashed:
            raise Conflict("not_in_trash", "Move the document to the trash before you delete it for ever.")

    check_right(context.reader)
    find_scope = partial(_scope, trail=doc_id, email=None)
    return _erase_and_scrub(context, doc_id, find_scope=find_scope, check_right=check_right, scrubber=scrubber)


def erase_address(store: Store, email: str, *, scrubber: Scrubber) -> Erased:
    """For the operator's command line: the account, the subscription and the messages of an address."""
    account = account_by_email(store.reader, email)
    trail = account.id if account else SYSTEM_TRAIL
    erased = _erase_and_scrub(
        Context(store, SYSTEM),
        trail,
        find_scope=partial(_scope, trail=trail, email=email),
        check_right=lambda _: None,
        scrubber=scrubber,
    )
    if not erased.streams:
        raise NotFound("not_found", f"Nothing is stored under the address {email}.")
    return erased


def erase(work: Work, doomed: ErasureScope) -> int:
    """Erases all of it in this one change. Gives the number of streams erased."""
    homes = _workspaces_of(work, doomed)
    for trail in sorted({*homes, *homes.values(), *(workspace_id for workspace_id, _ in doomed.memberships)}):
        work.lock(trail)
    _require_no_hold(work, doomed)
    for workspace_id, account_id in doomed.memberships:
        work.load(Workspace, workspace_id).remove_member(account_id)
        work.load(Custody, workspace_id).record(AccountErased(account_id))
    for trail in doomed.trails:
        if homes[trail] not in doomed.trails and workspace_by_id(work, homes[trail]):
            work.load(Custody, homes[trail]).record(DocumentErased(trail))
    erasable = _erasable_streams(work, doomed)
    for trail, streams in erasable.items():
        for start in range(0, len(streams), STREAMS_IN_AN_EVENT):
            work.erase(trail, streams[start : start + STREAMS_IN_AN_EVENT])
    return sum(map(len, erasable.values()))


def _erase_and_scrub(
    context: Context, trail: str, *, find_scope: FindScope, check_right: Callable[[Reader], None], scrubber: Scrubber
) -> Erased:
    """The documents of a large erasure go first, a few to a change.

    The last change takes the trail itself and all that is left, so an erasure that was cut off can be asked for again.
    """
    first = find_scope(context.reader)
    _require_no_hold(context.reader, first)
    touched = _trails_of(first)

    def erase_part(part: ErasureScope, work: Work) -> int:
        check_right(work)
        return erase(work, part)

    earlier = sum(
        context.store.change(context.caller, partial(erase_part, part)) for part in _parts(context.reader, first, trail)
    )

    def erase_the_rest(work: Work) -> Erased:
        work.lock_out(trail)
        work.lock(trail)
        check_right(work)
        for inner in sorted(find_scope(work).trails):
            work.lock(inner)  # No document can be added to a locked workspace, so the next look finds them all.
        rest = find_scope(work)
        touched.update(_trails_of(rest))
        return Erased(list(dict.fromkeys(first.trails + rest.trails)), earlier + erase(work, rest))

    erased = context.commit(erase_the_rest)
    scrubber.scrub(touched)
    return erased


def _parts(reader: Reader, scope: ErasureScope, own_trail: str) -> Iterator[ErasureScope]:
    """What can go before the last change. A small erasure has none, and so is one change."""
    documents = [row.id for row in documents_by_ids(reader, scope.trails) if row.id != own_trail]
    if len(documents) <= TRAILS_IN_A_CHANGE and len(scope.streams) <= STREAMS_IN_A_CHANGE:
        return
    streams = sorted(scope.streams, key=_trail_of)
    for start in range(0, len(streams), TRAILS_IN_A_CHANGE):
        yield ErasureScope(trails=[], streams=streams[start : start + TRAILS_IN_A_CHANGE], memberships=[])
    for start in range(0, len(documents), TRAILS_IN_A_CHANGE):
        yield ErasureScope(trails=documents[start : start + TRAILS_IN_A_CHANGE], streams=[], memberships=[])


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


def _erasable_streams(reader: Reader, scope: ErasureScope) -> dict[str, list[str]]:
    """By trail."""
    wanted = defaultdict(set, {trail: set(reader.live_streams(trail)) for trail in scope.trails})
    for stream in scope.streams:
        wanted[_trail_of(stream)].add(stream)
    return {trail: sorted(filter(_is_erasable, streams)) for trail, streams in wanted.items()}


def _trails_of(scope: ErasureScope) -> set[str]:
    return {*scope.trails, *map(_trail_of, scope.streams)}


def _trail_of(stream: str) -> str:
    return stream.split(":")[1]


def _is_erasable(stream: str) -> bool:
    """The record of an earlier erasure is no aggregate's."""
    kind = AGGREGATE_TYPES.get(stream.partition(":")[0])
    return kind is not None and not kind.OUTLIVES_ERASURE


def _require_no_hold(reader: Reader, scope: ErasureScope) -> None:
    for workspace_id in sorted(set(_workspaces_of(reader, scope).values())):
        if is_held(reader, workspace_id):
            raise held(workspace_id)


def _workspaces_of(reader: Reader, scope: ErasureScope) -> dict[str, str]:
    """By each trail that it touches: the workspace of a document that is in one, and else the trail itself."""
    trails = _trails_of(scope)
    homes = {row.id: row.workspace_id for row in documents_by_ids(reader, list(trails))}
    return {trail: homes.get(trail) or trail for trail in trails}
