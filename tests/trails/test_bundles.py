import json
import re
from base64 import b64decode
from contextlib import chdir
from hashlib import sha256
from random import Random

import pytest

from attestary.domain.log.merkle import append_leaf, is_consistent, is_included, leaf_hash
from attestary.domain.trails.notes import Broken, VerifierKey
from attestary.infra.bundles.verification import verify_bundle
from tests.cases.cases import furnished_case
from tests.harness.launching import run
from tests.harness.places import clean_environment
from tests.trails import outside_verifier
from tests.trails.bundles import bundle_of, checkpoint_of, key_of, members_of, saved


def offline(folder, *arguments):
    """In a folder with no store."""
    with chdir(folder):
        return run(["verify", *arguments], clean_environment())


def test_an_outside_verifier_accepts_a_bundle_and_its_proofs(server, user):
    case, key = furnished_case(user), key_of(server)
    earlier = checkpoint_of(user, case.id)
    case.document("Ünïcode \u2028 line", file=b"Another file")
    leaves = outside_verifier.verify(bundle_of(user, case.id), key, since=earlier)

    def proof(**query):
        return [b64decode(one) for one in user.ok("GET", f"/trails/{case.id}/proof", params=query)["hashes"]]

    _, old_size, old_root = outside_verifier.open_checkpoint(earlier, key)
    _, size, root = outside_verifier.open_checkpoint(checkpoint_of(user, case.id), key)
    assert all(is_included(leaves[index], index, size, proof(index=index), root) for index in range(size))
    assert is_included(leaves[3], 3, old_size, proof(index=3, size=old_size), old_root)
    assert is_consistent(old_size, old_root, size, root, proof(**{"from": old_size, "size": size}))
    for query in {}, {"index": size}, {"index": 0, "size": size + 1}, {"from": size + 1}, {"index": 0, "from": 1}:
        assert user.status("GET", f"/trails/{case.id}/proof", params=query) == 400
    stranger = server.user()
    assert {stranger.status("GET", f"/trails/{case.id}/{part}") for part in ("checkpoint", "proof", "bundle")} == {404}


def test_a_readers_bundle_withholds_private_notes_and_holds_no_secret(server, user):
    case, reader = furnished_case(user), server.user()
    case.ok("POST", "/people", {"email": reader.email, "role": "reader"})
    bundle = bundle_of(reader, case.id)
    outside_verifier.verify(bundle, key_of(server))
    assert b"Private Marker" not in members_of(bundle)["events.jsonl"]
    assert b"Private Marker" in members_of(bundle_of(user, case.id))["events.jsonl"]
    assert b"argon2" not in members_of(bundle_of(user, user.id))["events.jsonl"]


def tamper(random, members):
    """Makes one random change. Gives a pattern that the failure must match."""
    lines = [json.loads(line) for line in members["events.jsonl"].split(b"\n")[:-1]]
    index = random.choice([line["index"] for line in lines[:-1] if line["payload"]])
    line, name = lines[index], random.choice([name for name in members if name != "events.jsonl"])

    def altered(text):
        place = random.choice([place for place, letter in enumerate(text) if letter in "0123456789abcdef"])
        return text[:place] + ("1" if text[place] == "0" else "0") + text[place + 1 :]

    match random.choice(["header", "salt", "payload", "null", "half", "forge", "drop", "swap", "cut", "file", "lose"]):
        case "header" | "salt" | "payload" as part:
            line[part] = altered(line[part])
        case "null":
            line["salt"] = line["payload"] = None
        case "half":
            line[random.choice(["salt", "payload"])] = None
        case "forge":
            digest = sha256(bytes.fromhex(line["salt"]) + b'{"sha256":"0"}').hexdigest()
            line["payload"] = '{"sha256":"0"}'
            line["header"] = re.sub('(?<="digest":")[0-9a-f]+', digest, line["header"])
        case "drop":
            del lines[index]
        case "swap":
            lines[index : index + 2] = lines[index + 1] | {"index": index}, line | {"index": index + 1}
        case "cut":
            del lines[index:]
        case "file":
            content = members[name].decode()
            members[name] = random.choice([altered(content), content[:-1], content + "x"]).encode()
            return re.escape(name)
        case "lose":
            del members[name]
            return re.escape(name)
    members["events.jsonl"] = "".join(f"{json.dumps(line)}\n" for line in lines).encode()
    return f"^Event {index} of"


def test_any_tampering_is_caught_and_its_place_is_named(shared_servers, tmp_path):
    server, random = shared_servers(None), Random(8)
    case, reader = furnished_case(server.user()), server.user()
    case.document(file=b"A second file")
    case.ok("POST", "/people", {"email": reader.email, "role": "reader"})
    members, key = members_of(bundle_of(reader, case.id)), VerifierKey.parse(key_of(server))
    assert verify_bundle(saved(tmp_path / "bundle", members), key, None).withheld == 1
    for _ in range(600):
        place = tamper(random, copy := dict(members))
        with pytest.raises(Broken, match="manifest|key" if place == "manifest" else place):
            verify_bundle(saved(tmp_path / "bundle", copy), key, None)
    with pytest.raises(Broken, match="files/planted"):
        verify_bundle(saved(tmp_path / "bundle", members | {"files/planted": b"x"}), key, None)


def rewrite_history(server, trail, old, new):
    """What someone who holds the database can do: a new payload, with every hash above it made to fit."""
    frontier = b""
    rows = server.sql(f"SELECT idx, header, salt, payload FROM events WHERE trail = '{trail}' ORDER BY idx")
    for index, header, salt, payload in rows:
        payload = payload.replace(old, new)
        header = re.sub('(?<="digest":")[0-9a-f]+', sha256(salt + payload.encode()).hexdigest(), header)
        frontier, subtrees = append_leaf(frontier, index, leaf_hash(header.encode()))
        columns = f"header = '{header}', payload = '{payload}', subtrees = x'{subtrees.hex()}'"
        server.sql(f"UPDATE events SET {columns} WHERE trail = '{trail}' AND idx = {index}")
    server.sql(f"UPDATE trails SET frontier = x'{frontier.hex()}' WHERE id = '{trail}'")


def test_a_rewrite_signed_with_the_servers_own_key_is_caught_by_since_also_after_rotation(start_server, tmp_path):
    server = start_server()
    user = server.user()
    case, first_key, kept, bundle = furnished_case(user), key_of(server), tmp_path / "kept", tmp_path / "bundle.zip"
    kept.write_text(checkpoint_of(user, case.id).replace("\n", "\r\n"), encoding="utf-16")
    case.task()
    server.admin("rotate-key")
    assert [one["key"] for one in user.ok("GET", "/trails/keys")["keys"]] == [first_key, key_of(server)]

    assert server.cli("export", case.id, "-o", bundle).returncode == 0
    for key in first_key, key_of(server):
        assert offline(tmp_path, bundle, "--key", key, "--since", kept).returncode == 0
    assert server.cli("verify", "--since", kept).returncode == 0

    rewrite_history(server, case.id, "Diploma", "Forgery")
    bundle.write_bytes(bundle_of(user, case.id).getvalue())
    assert offline(tmp_path, bundle, "--key", first_key).returncode == 0
    for done in offline(tmp_path, bundle, "--since", kept), server.cli("verify", "--since", kept):
        assert (done.returncode, "rewritten" in done.stderr) == (1, True)


def test_a_bundle_of_another_store_or_no_bundle_at_all_is_refused(shared_servers, tmp_path):
    user = shared_servers(None).user()
    (tmp_path / "bundle").write_bytes(bundle_of(user, user.id).getvalue())
    other_key = str(VerifierKey(key_of(user.server).partition("+")[0], bytes(32)))
    (tmp_path / "text").write_text("Not a zip")
    for arguments, cause in (("bundle", "--key", other_key), "not by the given key"), (("text",), "not a readable"):
        done = offline(tmp_path, *arguments)
        assert (done.returncode, cause in done.stderr) == (1, True)


def test_verifying_the_store_names_the_first_bad_event_or_file(start_server, cluster):
    server = start_server(cluster)
    case = furnished_case(server.user())
    fifth = f"WHERE trail = '{case.id}' AND idx = 5"
    server.sql(f"CREATE TABLE kept AS SELECT * FROM events {fifth}")
    for statement in (
        f"UPDATE events SET payload = payload || ' ' {fifth}",
        f"UPDATE events SET header = replace(header, 'user:', 'key:') {fifth}",
        f"UPDATE events SET payload = NULL, salt = NULL {fifth}",
        f"DELETE FROM events {fifth}",
    ):
        server.sql(statement)
        done = server.cli("verify")
        assert (done.returncode, f"Event 5 of trail {case.id}" in done.stderr) == (1, True), statement
        server.sql(f"DELETE FROM events {fifth}")
        server.sql("INSERT INTO events SELECT * FROM kept")

    file_id = case.ok("GET")["docs"][0]["file"]["id"]
    next(server.data.rglob(file_id)).unlink()
    assert f"The file {file_id} is missing" in server.cli("verify").stderr


def test_a_damaged_event_is_named_to_whoever_reads_it(start_server):
    server = start_server()
    user = server.user()
    server.sql(f"UPDATE events SET payload = 'torn' WHERE trail = '{user.id}' AND idx = 1")
    refusal = user.get(f"/trails/{user.id}/events")
    assert (refusal.status_code, f"Event 1 of trail {user.id} is damaged" in refusal.text) == (503, True)
