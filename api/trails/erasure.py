from msgspec import Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.api.http.rate_limits import Limit
from attestary.api.trails.reach import doomed_with, owner_of, streams_of_address
from attestary.api.trails.scrubbing import scrub
from attestary.commands.ports.work import Work
from attestary.commands.trails.erasure import Doomed, erase
from attestary.domain.accounts.credentials import checked_email
from attestary.domain.errors import Forbidden, Invalid, NotFound
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.projections.accounts.accounts import is_signed_in_operator
from attestary.projections.trails.actors import last_eraser
from attestary.projections.trails.trails import require_readable

route = Routes(DOCUMENTS, "Trails")


class ErasureOrder(Struct, rename="camel"):
    email: str | None = None
    dry_run: bool = False


class Erasure(Struct):
    trails: list[str]
    streams: int


@route("POST /trails/{id}/erase", allow=account_holder, limit=Limit("erasures", 60, 3600))
def erase_trail(call: Call, trail: str, body: ErasureOrder) -> Erasure:
    """Destroys a document, a workspace or an account for ever, and replies once the bytes are gone.

    On the trail `system`, an operator erases the subscription and the messages of one `email`.
    """
    changes = []

    def step(work: Work) -> Erasure:
        doomed = _doomed(call, work, trail, body.email)
        if body.dry_run:
            with work.rehearsal(), work.another_change() as rehearsed:
                return Erasure(doomed.trails, erase(rehearsed, doomed))
        changes.append(work.change)
        return Erasure(doomed.trails, erase(work, doomed))

    outcome = call.commit(step)
    if changes:
        scrub(call.services, changes[-1])
    return outcome


def _doomed(call: Call, work: Work, trail: str, email: str | None) -> Doomed:
    caller, services = call.caller, call.services
    work.lock(trail)
    if not is_signed_in_operator(work, caller):
        require_readable(work, caller, trail)
        caller.require_person()
        if owner_of(services, work, trail) != caller.account_id and last_eraser(work, trail) != caller.actor:
            raise Forbidden("owner_required", "Only its owner, or an operator, can erase this.")
    if trail == SYSTEM_TRAIL:
        if not email:
            raise Invalid("email_required", "The system trail is never erased whole. Give the `email` to erase.")
        return Doomed([], streams_of_address(services, work, checked_email(email)), [])
    if not work.trail_size(trail):
        raise NotFound("not_found", "There is no such trail.")
    return doomed_with(services, work, trail)
