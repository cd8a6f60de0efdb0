import json
import sqlite3
from functools import partial
from hashlib import sha256

import pytest

from attestary.api.areas import open_services
from attestary.domain.errors import Unavailable
from attestary.domain.log.merkle import root_hash
from attestary.infra.settings import Settings
from tests.harness.crowd import at_once
from tests.harness.server import PASSWORD
from tests.log.test_merkle import naive_root

FIELDS = {"trail", "index", "stream", "version", "type", "schema", "time", "actor", "change", "digest"}


def stored(server, trail):
    return server.sql(f"SELECT header, salt, payload, secret FROM events WHERE trail = '{trail}' ORDER BY idx")


def test_a_header_commits_to_a_salted_payload_and_holds_no_personal_text(server):
    user = server.user("Grace Marker")
    rows = stored(server, user.id)
    for header_text, salt, payload, _ in rows:
        header = json.loads(header_text)
        assert header.keys() == FIELDS
        assert header["digest"] == sha256(salt + payload.encode()).hexdigest()
        assert len(salt) >= 16
        assert header["actor"] == f"user:{user.id}"
        assert "Marker" not in header_text
        assert user.email not in header_text
    assert len({salt for _, salt, _, _ in rows}) == len(rows) == 3


def test_a_password_hash_lies_beside_the_payload_and_is_never_served(server, user):
    _, _, payload, secret = stored(server, user.id)[0]
    assert secret.startswith("$argon2id$")
    for shown in payload, json.dumps(user.events()):
        assert "argon2" not in shown
        assert PASSWORD not in shown


def test_concurrent_writers_leave_one_gapless_tree_with_rising_times(server, user):
    workspace = user.ok("POST", "/workspaces", {"name": "Busy"})["id"]
    clients = [server.client(user.token) for _ in range(8)]
    at_once(8, lambda n: [clients[n].ok("PATCH", f"/workspaces/{workspace}", {"name": f"{n}.{i}"}) for i in range(30)])

    rows = stored(server, workspace)
    headers, payloads = [json.loads(row[0]) for row in rows], [json.loads(row[2]) for row in rows]
    assert [header["index"] for header in headers] == list(range(241))
    times = [header["time"] for header in headers]
    assert times == sorted(set(times))
    # Each writer saw the write before its own, whichever process, cache or snapshot that came from.
    assert [payload["previous"] for payload in payloads[1:]] == [payload["name"] for payload in payloads[:-1]]
    with server.services() as services:
        root = services.store.read(lambda reader: root_hash(partial(reader.subtree, workspace), len(rows)))
    assert root == naive_root([sha256(b"\x00" + row[0].encode()).digest() for row in rows])


def test_a_store_of_a_newer_format_is_refused(start_server):
    server = start_server()
    server.sql("UPDATE store_format SET version = 999")
    done = server.cli("replay")
    assert (done.returncode, "format 999" in done.stderr) == (1, True)


def test_the_wrong_secret_is_named(start_server):
    server = start_server()
    server.environment["ATTESTARY_SECRET"] = "not the one that made the keys"
    done = server.cli("replay", "--check")
    assert (done.returncode, "ATTESTARY_SECRET" in done.stderr) == (1, True)


def test_an_old_sqlite_is_refused_before_a_store_is_made(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    monkeypatch.setattr(sqlite3, "sqlite_version", "3.34.1")
    with pytest.raises(Unavailable, match=r"has SQLite 3\.34\.1, and Attestary needs 3\.35 or later"):
        open_services(Settings(data=str(tmp_path)))
    assert not list(tmp_path.glob("*.db"))
