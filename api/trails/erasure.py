from msgspec import Struct

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder
from attestary.commands.ports.limits import Limit
from attestary.commands.trails import erasure

ERASURES = Limit("erasures", 60, 3600)

route = Routes(DOCUMENTS, "Trails")


class ErasureRequest(Struct, rename="camel"):
    email: str | None = None
    dry_run: bool = False


class Erasure(Struct):
    trails: list[str]
    streams: int


@route("POST /trails/{id}/erase", allow=account_holder, limit=ERASURES)
def erase_trail(call: Call, trail: str, body: ErasureRequest) -> Erasure:
    """Destroys a document, a workspace or an account for ever, and replies once the bytes are gone.

    On the trail `system`, an operator erases the subscription and the messages of one `email`.
    """
    return call.run(
        lambda context: erasure.erase_trail(
            context, trail, email=body.email, dry_run=body.dry_run, scrubber=call.services.scrubber
        ),
        reply=lambda erased: Erasure(trails=erased.trails, streams=erased.streams),
    )


@route("DELETE /docs/{id}/permanent", allow=account_holder, status=204, limit=ERASURES)
def erase_trashed_document(call: Call, doc_id: str) -> None:
    """Destroys a document that is in the trash, as erasing its trail does."""
    call.run(
        lambda context: erasure.erase_trashed_document(context, doc_id, scrubber=call.services.scrubber),
        reply=lambda _: None,
    )
