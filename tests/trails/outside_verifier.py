"""A verifier written from docs/bundles.md alone. It imports nothing from the product."""

import json
import zipfile
from base64 import b64decode
from hashlib import sha256

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey


def open_note(note, vkey):
    name, key_id, encoded = vkey.strip().split("+", 2)
    key = b64decode(encoded)
    assert (key[0], sha256(name.encode() + b"\n" + key).hexdigest()[:8]) == (1, key_id)
    text, signature_line = note.rsplit("\n\n", 1)
    dash, signer, signature = signature_line.split()
    assert (dash, signer, b64decode(signature)[:4].hex()) == ("—", name, key_id)
    Ed25519PublicKey.from_public_bytes(key[1:]).verify(b64decode(signature)[4:], f"{text}\n".encode())
    return text


def open_checkpoint(note, vkey):
    origin, size, root = open_note(note, vkey).split("\n")
    return origin.rpartition("/")[2], int(size), b64decode(root)


def tree_hash(leaves):
    if len(leaves) < 2:
        return leaves[0] if leaves else sha256().digest()
    half = 1 << (len(leaves) - 1).bit_length() - 1
    return sha256(b"\x01" + tree_hash(leaves[:half]) + tree_hash(leaves[half:])).digest()


def verify(file, vkey, since=None):
    """Gives the leaves."""
    with zipfile.ZipFile(file) as bundle:
        members = {name: bundle.read(name) for name in bundle.namelist()}
    manifest = json.loads(open_note(members["manifest"].decode(), vkey))
    assert manifest["checkpoint"] == members["checkpoint"].decode()
    trail, size, root = open_checkpoint(manifest["checkpoint"], vkey)

    lines = [json.loads(line) for line in members["events.jsonl"].split(b"\n")[:-1]]
    headers, files = [json.loads(line["header"]) for line in lines], set()
    for index, (line, header) in enumerate(zip(lines, headers, strict=True)):
        assert (line["index"], header["index"], header["trail"]) == (index, index, trail)
        if line["payload"] is None:
            is_erased = any(header["stream"] in later.get("erased", ()) for later in headers[index:])
            assert is_erased or index in manifest["withheld"]
        else:
            assert sha256(bytes.fromhex(line["salt"]) + line["payload"].encode()).hexdigest() == header["digest"]
            if header["type"] == "file.stored":
                files.add(json.loads(line["payload"])["sha256"])
    leaves = [sha256(b"\x00" + line["header"].encode()).digest() for line in lines]
    assert (len(leaves), tree_hash(leaves)) == (size, root)

    assert files == set(manifest["files"])
    assert all(sha256(members[f"files/{name}"]).hexdigest() == name for name in files)
    if manifest["format"] == 2:
        assert sha256(members["actors.json"]).hexdigest() == manifest["actors"]
        for number, hashes in enumerate(manifest["timestamps"], start=1):
            note, token = members[f"timestamps/{number}.checkpoint"], members[f"timestamps/{number}.tsr"]
            assert [sha256(note).hexdigest(), sha256(token).hexdigest()] == hashes
            stamped_trail, stamped_size, stamped_root = open_checkpoint(note.decode(), vkey)
            assert (stamped_trail, stamped_root) == (trail, tree_hash(leaves[:stamped_size]))
    if since:
        earlier_trail, earlier_size, earlier_root = open_checkpoint(since, vkey)
        assert (earlier_trail, earlier_root) == (trail, tree_hash(leaves[:earlier_size]))
    return leaves
