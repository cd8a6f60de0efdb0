import json
import subprocess
from base64 import b64decode
from datetime import timedelta
from hashlib import sha256
from pathlib import Path

import pytest
from asn1crypto import tsp

from attestary.commands.trails.timestamps import stamp_grown_trails
from attestary.domain.times import now_text, shifted
from attestary.domain.trails.notes import Broken, Checkpoint
from attestary.infra.bundles.verification import verify_bundle
from attestary.infra.timestamps.authority import HttpTimeAuthority
from attestary.infra.timestamps.certificates import read_roots
from attestary.infra.timestamps.tokens import query_for, read_token
from tests.cases.cases import Case, connect_agent
from tests.fakes.loopback import Reply
from tests.fakes.timestamps import NAME, FakeAuthority
from tests.harness.waiting import eventually
from tests.trails import outside_verifier
from tests.trails.bundles import bundle_of, checkpoint_of, key_of, members_of, saved
from tests.trails.test_bundles import offline

GOLDEN = Path(__file__).with_name("golden")


def stamp(client, trail):
    return client.ok("POST", f"/trails/{trail}/timestamps")


def timestamps(client, trail, **query):
    return client.ok("GET", f"/trails/{trail}/timestamps", params=query)["timestamps"]


def openssl_accepts(folder, data, token, root):
    (folder / "data").write_bytes(data)
    (folder / "token").write_bytes(token)
    command = ["openssl", "ts", "-verify", "-data", "data", "-in", "token", "-CAfile", root]
    return "Verification: OK" in subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout


def test_openssl_accepts_a_timestamp_of_the_checkpoint_and_the_trail_does_not_grow(server, user, authority, tmp_path):
    case = Case(user)
    checkpoint, first = checkpoint_of(user, case.id), stamp(user, case.id)
    assert (first["checkpoint"], first["authority"]) == (checkpoint, NAME)
    assert checkpoint_of(user, case.id) == checkpoint
    assert openssl_accepts(tmp_path, checkpoint.encode(), b64decode(first["token"]), authority.root)
    assert not openssl_accepts(tmp_path, b"Something else", b64decode(first["token"]), authority.root)

    case.task()
    agent = connect_agent(user)
    second = stamp(agent, case.id)
    assert (second["number"], second["size"]) == (2, first["size"] + 1)
    [(actor,)] = server.sql(f"SELECT actor FROM events WHERE stream = 'timestamps:system:{case.id}' AND version = 2")
    assert user.ok("POST", f"/trails/{user.id}/rollback", {"actor": actor})["undone"] == []
    assert (timestamps(user, case.id), timestamps(user, case.id, after=1)) == ([first, second], [second])
    stranger = server.user()
    assert {stranger.status(method, f"/trails/{case.id}/timestamps") for method in ("GET", "POST")} == {404}


def test_a_bad_mismatched_or_refused_reply_is_never_stored(user, authority):
    def changed(query, **fields):
        request = tsp.TimeStampReq.load(query)
        for name, value in fields.items():
            request[name] = value
        return Reply(200, authority.reply_to(request.dump()))

    def with_another_signature(query):
        reply = authority.reply_to(query)
        return Reply(200, reply[:-1] + bytes([reply[-1] ^ 1]))

    other = tsp.TimeStampReq.load(query_for(b"Something else", 1))["message_imprint"]
    faults = {
        "it answered 500": lambda _: Reply(500),
        "not a readable": lambda _: Reply(200, b"<html>Welcome</html>"),
        "does not end": lambda _: Reply(200, bytes(100_000)),
        "refusal (bad_alg)": lambda query: Reply(200, authority.reply_to(query, "refusing")),
        "stamps something else": lambda query: changed(query, message_imprint=other),
        "another request": lambda query: changed(query, nonce=1),
        "no valid signature": with_another_signature,
    }
    for words, fault in faults.items():
        authority.faults.append(fault)
        response = user.post(f"/trails/{user.id}/timestamps")
        assert (response.status_code, words in response.text) == (503, True), response.text
    assert timestamps(user, user.id) == []


def test_only_trails_that_grew_are_stamped_and_once_a_day(start_server, postgres, authority):
    server = start_server(postgres)
    user = server.user()
    quiet, busy = Case(user), Case(user)
    server.client().ok("POST", "/docs-events", {"event_type": "search", "path": "/", "detail": {"query": "undo"}})
    refused = user.post(f"/trails/{busy.id}/timestamps")
    assert (refused.status_code, "ATTESTARY_TSA_URL" in refused.text) == (503, True)

    def stamped():
        streams = server.sql("SELECT stream FROM events WHERE stream LIKE 'timestamps:%' ORDER BY idx")
        return [stream.rpartition(":")[2] for (stream,) in streams]

    trails = [trail for (trail,) in server.sql("SELECT id FROM trails ORDER BY id")]
    assert "system" in trails
    server.environment["ATTESTARY_TSA_URL"] = authority.url
    with server.services() as services:
        with server.worker():
            eventually(lambda: stamped() == trails and not services.leases.is_held("timestamps"))
        busy.task()
        for hours, added in (1, []), (25, [busy.id]), (50, [busy.id]):
            now = shifted(now_text(), timedelta(hours=hours))
            stamp_grown_trails(
                services.store, signing=services.signing, authority=HttpTimeAuthority(authority.url), now=now
            )
            assert stamped() == trails + added
    assert [len(timestamps(user, case.id)) for case in (quiet, busy)] == [1, 2]


def test_a_format_2_bundle_adds_timestamps_and_names_and_format_1_is_as_released(server, user, authority, tmp_path):
    case, key = Case(user), key_of(server)
    first = stamp(user, case.id)
    case.seen_by(connect_agent(user, name="Drafter")).task()
    stamp(user, case.id)

    plain = members_of(bundle_of(user, case.id))
    manifest = json.loads(outside_verifier.open_note(plain["manifest"].decode(), key))
    assert plain.keys() == {"README.txt", "checkpoint", "events.jsonl", "manifest"}
    assert list(manifest) == ["format", "checkpoint", "keys", "files", "withheld", "readme", "marks"]
    assert manifest["format"] == 1
    assert user.status("GET", f"/trails/{case.id}/bundle?format=3") == 400

    bundle = bundle_of(user, case.id, format=2)
    outside_verifier.verify(bundle, key)
    members = members_of(bundle)
    assert {"Ada", "Drafter"} == set(json.loads(members["actors.json"]).values())
    assert members["timestamps/1.tsr"] == b64decode(first["token"])
    assert openssl_accepts(tmp_path, members["timestamps/2.checkpoint"], members["timestamps/2.tsr"], authority.root)
    assert server.cli("export", case.id, "--format", "2", "-o", tmp_path / "exported.zip").returncode == 0
    assert members_of(tmp_path / "exported.zip") == members


def test_the_golden_bundle_of_format_2_verifies_and_says_what_was_checked(authority, tmp_path):
    """Nothing in `golden` is ever edited. Its certificates last two days, and its timestamps must outlive them."""
    arguments = GOLDEN / "bundle-2.zip", "--key", GOLDEN / "bundle-2.key"
    unchecked = offline(tmp_path, *arguments)
    assert (unchecked.returncode, "The authority was not checked" in unchecked.stdout) == (0, True)
    checked = offline(tmp_path, *arguments, "--tsa-root", authority.root, "--tsa-root", GOLDEN / "bundle-2-root.pem")
    assert (checked.returncode, checked.stdout.count(f"says {NAME}")) == (0, 2)
    assert "leads to a root that you gave" in checked.stdout
    wrong = offline(tmp_path, *arguments, "--tsa-root", authority.root)  # It has the same name, and another key.
    assert (wrong.returncode, "leads to no given root" in wrong.stderr) == (1, True)


def test_a_changed_name_or_timestamp_fails_the_bundle(tmp_path):
    members = members_of(GOLDEN / "bundle-2.zip")
    swapped = {
        f"timestamps/{a}.{end}": members[f"timestamps/{b}.{end}"]
        for a, b in ("12", "21")
        for end in ("tsr", "checkpoint")
    }
    changes = {
        "actors.json was altered": members | {"actors.json": b"{}"},
        "timestamps/1.checkpoint was altered": members | swapped,
        "Timestamp 1 stamps something else": members | {"timestamps/1.tsr": members["timestamps/2.tsr"]},
        "timestamps/2.tsr is missing": {name: one for name, one in members.items() if name != "timestamps/2.tsr"},
        "without listing it": members | {"timestamps/3.tsr": members["timestamps/2.tsr"]},
    }
    for words, changed in changes.items():
        with pytest.raises(Broken, match=words):
            verify_bundle(saved(tmp_path / "changed.zip", changed), None, None)


def test_the_servers_own_key_cannot_pass_off_a_timestamp_of_another_history(shared_servers, authority, tmp_path):
    server = shared_servers(None)
    user = server.user()
    members = members_of(bundle_of(user, user.id, format=2))
    with server.services() as services:
        signer, _ = services.signing.current()
    real = Checkpoint.read(checkpoint_of(user, user.id), [signer.key], "")
    manifest = json.loads(members["manifest"].splitlines()[0])
    for other in (
        real._replace(root=bytes(32)),
        real._replace(size=real.size + 1),
        real._replace(origin="another/trail"),
    ):
        note = signer.sign(str(other)).encode()
        token = authority.reply_to(query_for(note, 1))
        manifest["timestamps"] = [[sha256(note).hexdigest(), sha256(token).hexdigest()]]
        forged = {"timestamps/1.checkpoint": note, "timestamps/1.tsr": token}
        forged["manifest"] = signer.sign(f"{json.dumps(manifest)}\n")
        with pytest.raises(Broken, match="this history does not extend"):
            verify_bundle(saved(tmp_path / "forged.zip", members | forged), None, None)


def test_an_authority_may_sign_with_rsa_and_its_root_may_come_as_der(tmp_path):
    fake = FakeAuthority(tmp_path, signer_key=["rsa:2048"])
    token = read_token(fake.reply_to(query_for(b"Data", 7)), b"Data", "It")
    assert (token.nonce, token.authority) == (7, NAME)
    der = subprocess.check_output(["openssl", "x509", "-in", fake.root, "-outform", "der"])
    assert read_roots(der, "It") == read_roots(fake.root.read_bytes(), "It")
