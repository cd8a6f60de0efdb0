"""What a trail's Merkle tree proves."""

from bisect import bisect_right
from functools import partial

from msgspec import Struct

from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import Invalid
from attestary.domain.log.merkle import consistency_proof, inclusion_proof, root_hash
from attestary.domain.log.read_model import Reader
from attestary.domain.trails.notes import Checkpoint, Signer
from attestary.projections.trails.trails import require_readable


class MerkleProof(Struct):
    hashes: list[bytes]
    size: int


def checkpoint_of(reader: Reader, signer: Signer, trail: str, size: int | None = None) -> Checkpoint:
    size = reader.trail_size(trail) if size is None else size
    return Checkpoint(f"{signer.key.name}/{trail}", size, root_hash(partial(reader.subtree, trail), size))


def merkle_proof(
    reader: Reader, caller: Caller, trail: str, *, index: int | None, old_size: int | None, size: int | None
) -> MerkleProof:
    """That event `index` is in the tree of `size` events, or that this tree extends the one of `old_size` events."""
    require_readable(reader, caller, trail)
    today, subtrees = reader.trail_size(trail), partial(reader.subtree, trail)
    size = today if size is None else size
    if size > today:
        raise Invalid("invalid_size", f"This trail has only {today} events.")
    if old_size is None and index is not None and index < size:
        return MerkleProof(inclusion_proof(subtrees, index, size), size)
    if index is None and old_size is not None and old_size <= size:
        return MerkleProof(consistency_proof(subtrees, old_size, size) if old_size else [], size)
    raise Invalid("invalid_proof_query", f"Give either an `index` below {size}, or a `from` of at most {size}.")


def size_at(reader: Reader, trail: str, time: str) -> int:
    """How many events the trail had then."""
    indexes = range(reader.trail_size(trail))
    return bisect_right(indexes, time, key=lambda index: reader.entries(trail, index - 1, 1)[0].header.time)
