import json
from base64 import b64decode
from hashlib import sha256

import pytest

from attestary.domain.log import merkle
from tests.harness.places import SHARED, needs_shared

LEAVES = [merkle.leaf_hash(b"%d" % number) for number in range(40)]


def naive_root(leaves):
    """RFC 9162 section 2.1.1, to the letter."""
    if len(leaves) < 2:
        return leaves[0] if leaves else sha256().digest()
    split = max(2**power for power in range(len(leaves)) if 2**power < len(leaves))
    return sha256(b"\x01" + naive_root(leaves[:split]) + naive_root(leaves[split:])).digest()


def grown(leaves):
    frontier, stored = b"", []
    for size, leaf in enumerate(leaves):
        frontier, completed = merkle.append_leaf(frontier, size, leaf)
        stored.append(completed)
    return lambda level, last: stored[last][level * 32 : level * 32 + 32]


def vectors(name):
    found = [json.loads(line) for line in (SHARED / "merkle" / name).read_text().splitlines()]
    assert found
    return [vector | {"proof": [b64decode(node) for node in vector["proof"] or []]} for vector in found]


@pytest.mark.parametrize("size", [0, 1, 2, 3, 7, 8, 9, 31, 32, 33, 40])
def test_roots_and_proofs_agree_with_the_definition(size):
    subtrees, root = grown(LEAVES), naive_root(LEAVES[:size])
    assert merkle.root_hash(subtrees, size) == root
    for index in range(size):
        inclusion = merkle.inclusion_proof(subtrees, index, size)
        assert merkle.is_included(LEAVES[index], index, size, inclusion, root)
        assert not merkle.is_included(LEAVES[index - 1], index, size, inclusion, root)
        consistency = merkle.consistency_proof(subtrees, index + 1, size)
        assert merkle.is_consistent(index + 1, naive_root(LEAVES[: index + 1]), size, root, consistency)
        assert not merkle.is_consistent(index + 1, naive_root(LEAVES[:index]), size, root, consistency)


@needs_shared
def test_every_published_inclusion_vector():
    for one in vectors("inclusion.jsonl"):
        leaf, root = b64decode(one["leafHash"]), b64decode(one["root"])
        assert merkle.is_included(leaf, one["leafIdx"], one["treeSize"], one["proof"], root) != one["wantErr"], one


@needs_shared
def test_every_published_consistency_vector():
    for one in vectors("consistency.jsonl"):
        old, new = b64decode(one["root1"]), b64decode(one["root2"])
        assert merkle.is_consistent(one["size1"], old, one["size2"], new, one["proof"]) != one["wantErr"], one
