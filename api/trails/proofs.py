from functools import partial
from typing import Annotated

from msgspec import Meta, Struct, field

from attestary.api.http.call import Call
from attestary.api.http.contracts import DOCUMENTS
from attestary.api.http.operation import Routes
from attestary.api.http.policies import account_holder, anyone
from attestary.api.http.rate_limits import Limit
from attestary.api.http.replies import TEXT, Content, Stream, attachment
from attestary.api.trails.checkpoints import bundle_of, signed_checkpoint
from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import Invalid
from attestary.domain.log.merkle import consistency_proof, inclusion_proof
from attestary.domain.log.read_model import Reader
from attestary.projections.trails.trails import require_readable, sees_private

Count = Annotated[int, Meta(ge=0, le=2**53)]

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


class MerkleProof(Struct):
    hashes: list[bytes]
    size: int


@route("GET /trails/key", allow=anyone)
def get_verifier_key(call: Call) -> Content:
    """The C2SP verifier key of today's checkpoints."""
    return Content(f"{call.services.signing.current()[0].key}\n".encode(), TEXT)


@route("GET /trails/keys", allow=anyone)
def list_verifier_keys(call: Call) -> SigningKeys:
    """Every key that this store has had, oldest first, each endorsed by the one before it."""
    return SigningKeys([SigningKey(*link) for link in call.services.signing.current()[1]])


@route("GET /trails/{id}/checkpoint", allow=account_holder)
def get_checkpoint(call: Call, trail: str) -> Content:
    """Keep it: no later rewrite of the history can agree with it."""
    call.read(lambda reader: require_readable(reader, call.caller, trail))
    return Content(signed_checkpoint(call.services, trail).encode(), TEXT)


@route("GET /trails/{id}/proof", allow=account_holder)
def get_merkle_proof(reader: Reader, caller: Caller, trail: str, query: ProofQuery) -> MerkleProof:
    """That event `index` is in the tree of `size` events, or that this tree extends the one of `from` events."""
    require_readable(reader, caller, trail)
    today, subtrees = reader.trail_size(trail), partial(reader.subtree, trail)
    size = today if query.size is None else query.size
    if size > today:
        raise Invalid("invalid_size", f"This trail has only {today} events.")
    match query.index, query.old_size:
        case int(index), None if index < size:
            return MerkleProof(inclusion_proof(subtrees, index, size), size)
        case None, int(old_size) if old_size <= size:
            return MerkleProof(consistency_proof(subtrees, old_size, size) if old_size else [], size)
    raise Invalid("invalid_proof_query", f"Give either an `index` below {size}, or a `from` of at most {size}.")


@route("GET /trails/{id}/bundle", allow=account_holder, limit=Limit("bundles", 120, 60))
def get_bundle(call: Call, trail: str) -> Stream:
    """The whole history with its files, as a zip that `attestary verify` checks offline."""
    call.read(lambda reader: require_readable(reader, call.caller, trail))
    shows_private = call.read(lambda reader: sees_private(reader, call.caller, trail))
    call.headers["content-disposition"] = attachment(f"{trail}.zip")
    return Stream(bundle_of(call.services, trail, shows_private), "application/zip")
