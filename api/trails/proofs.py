from typing import Literal

from msgspec import Struct, field

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.fields import Count
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder, anyone
from attestary.api.http.replies import TEXT, Content, Stream, as_it_is, attachment
from attestary.commands.ports.limits import Limit
from attestary.commands.trails.signing import download_bundle, sign_checkpoint
from attestary.domain.accounts.caller import Caller
from attestary.domain.log.read_model import Reader
from attestary.projections.trails.proofs import MerkleProof, merkle_proof

route = Routes(DOCUMENTS, "Trails")


class SigningKey(Struct):
    key: str
    endorsement: str | None


class SigningKeys(Struct):
    keys: list[SigningKey]


class ProofQuery(Struct):
    index: Count | None = None
    old_size: Count | None = field(default=None, name="from")
    size: Count | None = None


class BundleQuery(Struct):
    format: Literal[1, 2] = 1


@route("GET /trails/key", allow=anyone)
def get_verifier_key(call: Call) -> Content:
    """The C2SP verifier key of today's checkpoints."""
    return Content(f"{call.services.signing.current()[0].key}\n".encode(), TEXT)


@route("GET /trails/keys", allow=anyone)
def list_verifier_keys(call: Call) -> SigningKeys:
    """Every key that this store has had, oldest first, each endorsed by the one before it."""
    _, links = call.services.signing.current()
    return SigningKeys([SigningKey(key=key, endorsement=endorsement) for key, endorsement in links])


@route("GET /trails/{id}/checkpoint", allow=account_holder)
def get_checkpoint(call: Call, reader: Reader, trail: str) -> Content:
    """Keep it: no later rewrite of the history can agree with it."""
    return Content(sign_checkpoint(reader, call.caller, trail, signing=call.services.signing).encode(), TEXT)


@route("GET /trails/{id}/proof", allow=account_holder)
def get_merkle_proof(reader: Reader, caller: Caller, trail: str, query: ProofQuery) -> MerkleProof:
    """That event `index` is in the tree of `size` events, or that this tree extends the one of `from` events."""
    return merkle_proof(reader, caller, trail, index=query.index, old_size=query.old_size, size=query.size)


@route("GET /trails/{id}/bundle", allow=account_holder, limit=Limit("bundles", 120, 60))
def get_bundle(call: Call, trail: str, query: BundleQuery) -> Stream:
    """The whole history with its files, as a zip that `attestary verify` checks offline.

    Format 2 also has the timestamps, and the names of the actors.
    """
    services = call.services
    chunks = call.run(
        lambda context: download_bundle(
            context, trail, signing=services.signing, bundles=services.bundles, format=query.format
        ),
        reply=as_it_is,
    )
    call.headers["content-disposition"] = attachment(f"{trail}.zip")
    return Stream(chunks, "application/zip")
