"""Merkle trees as RFC 9162 section 2.1 defines them: plain functions over hashes."""

from collections.abc import Callable, Sequence
from hashlib import sha256

HASH_SIZE = 32

# Gives the root of the perfect subtree of 2**level leaves that ends with leaf `last`.
Subtrees = Callable[[int, int], bytes]


def leaf_hash(data: bytes) -> bytes:
    return sha256(b"\x00" + data).digest()


def node_hash(left: bytes, right: bytes) -> bytes:
    return sha256(b"\x01" + left + right).digest()


def append_leaf(frontier: bytes, size: int, leaf: bytes) -> tuple[bytes, bytes]:
    """The new frontier, and the roots of the subtrees that this leaf completes, lowest level first.

    A frontier is the joined roots of the tree's perfect subtrees, largest first.
    """
    completed = top = leaf
    while size & 1:
        top = node_hash(frontier[-HASH_SIZE:], top)
        frontier = frontier[:-HASH_SIZE]
        completed += top
        size >>= 1
    return frontier + top, completed


def frontier_root(frontier: bytes) -> bytes:
    root = frontier[-HASH_SIZE:] or sha256().digest()
    for end in range(len(frontier) - HASH_SIZE, 0, -HASH_SIZE):
        root = node_hash(frontier[end - HASH_SIZE : end], root)
    return root


def root_hash(subtrees: Subtrees, end: int, start: int = 0) -> bytes:
    """The root over the leaves from `start` up to `end`."""
    count = end - start
    if count == 0:
        return sha256().digest()
    if count.bit_count() == 1:
        return subtrees(count.bit_length() - 1, end - 1)
    middle = _split(start, end)
    return node_hash(root_hash(subtrees, middle, start), root_hash(subtrees, end, middle))


def inclusion_proof(subtrees: Subtrees, index: int, size: int) -> list[bytes]:
    """Needs 0 <= index < size."""
    proof, start, end = [], 0, size
    while end - start > 1:
        sibling, start, end = _descend(subtrees, index, start, end)
        proof.append(sibling)
    return proof[::-1]


def consistency_proof(subtrees: Subtrees, old_size: int, size: int) -> list[bytes]:
    """Needs 0 < old_size <= size."""
    proof, start, end = [], 0, size
    while end != old_size:
        sibling, start, end = _descend(subtrees, old_size - 1, start, end)
        proof.append(sibling)
    if start:
        proof.append(root_hash(subtrees, end, start))
    return proof[::-1]


def is_included(leaf: bytes, index: int, size: int, proof: Sequence[bytes], root: bytes) -> bool:
    if not 0 <= index < size or len(leaf) != HASH_SIZE:
        return False
    roots = _climb(leaf, index, size - 1, proof)
    return roots is not None and roots[1] == root


def is_consistent(old_size: int, old_root: bytes, size: int, root: bytes, proof: Sequence[bytes]) -> bool:
    if not 0 < old_size <= size:
        return False
    if old_size == size:
        return not proof and old_root == root
    path = [old_root, *proof] if old_size.bit_count() == 1 else proof
    level = (old_size & -old_size).bit_length() - 1
    return bool(path) and _climb(path[0], (old_size - 1) >> level, (size - 1) >> level, path[1:]) == (old_root, root)


def _split(start: int, end: int) -> int:
    return start + (1 << (end - start - 1).bit_length() - 1)


def _descend(subtrees: Subtrees, index: int, start: int, end: int) -> tuple[bytes, int, int]:
    """The root of the half that lacks leaf `index`, and the bounds of the half that has it."""
    middle = _split(start, end)
    if index < middle:
        return root_hash(subtrees, end, middle), start, middle
    return root_hash(subtrees, middle, start), middle, end


def _climb(node: bytes, position: int, last: int, path: Sequence[bytes]) -> tuple[bytes, bytes] | None:
    """The roots of the tree that ends at `node` and of the whole tree. None if the path has the wrong length."""
    partial = whole = node
    for sibling in path:
        if last == 0:
            return None
        if position & 1 or position == last:
            partial, whole = node_hash(sibling, partial), node_hash(sibling, whole)
            while position and not position & 1:
                position, last = position >> 1, last >> 1
        else:
            whole = node_hash(whole, sibling)
        position, last = position >> 1, last >> 1
    return (partial, whole) if last == 0 else None
