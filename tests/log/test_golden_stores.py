"""What earlier releases stored must always open. Nothing in `golden` is ever edited; a new format adds to it."""

import json
import zipfile
from pathlib import Path

import msgspec
import pytest

from attestary.api.areas import AREAS  # noqa: F401  It brings in every kind of event.
from attestary.domain.log.event import EVENT_TYPES
from attestary.infra.store.codec import decode_entry
from attestary.infra.store.schema import FORMAT_VERSION
from tests.harness.server import PASSWORD, Server

GOLDEN = Path(__file__).with_name("golden")


def contains(today, then):
    """A reply may gain fields."""
    if isinstance(then, dict):
        return isinstance(today, dict) and all(key in today and contains(today[key], then[key]) for key in then)
    if isinstance(then, list):
        return isinstance(today, list) and len(today) == len(then) and all(map(contains, today, then))
    return today == then


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_store_of_each_format_opens_as_a_folder_or_from_its_backup(version, cluster, tmp_path):
    with zipfile.ZipFile(GOLDEN / f"format-{version}.zip") as golden:
        golden.extractall(tmp_path, [name for name in golden.namelist() if not (cluster and name.startswith("data/"))])
    server = Server(tmp_path, cluster and cluster.new_database(), workers=1)
    if cluster:
        assert server.cli("restore", tmp_path / "backup.zip").returncode == 0
    then = json.loads((tmp_path / "replies.json").read_text())
    with server:
        token = server.client().ok("POST", "/api/auth/login", {"email": then["email"], "password": PASSWORD})["token"]
        owner = server.client(token)
        # A download is recorded, which moves the checkpoint.
        for path, reply in sorted(then["replies"].items(), key=lambda pair: pair[0].endswith("/file")):
            response = owner.get(path)
            assert contains(response.text if isinstance(reply, str) else response.json(), reply), path
        assert server.cli("verify").returncode == 0
        server.assert_replays()


def test_each_kind_of_event_has_a_stored_sample_that_still_loads_whole():
    samples = [json.loads(line) for line in (GOLDEN / "events.jsonl").read_bytes().splitlines()]
    entries = [decode_entry(sample["header"], sample["payload"], None) for sample in samples]
    assert {(header.type, header.schema) for header, _ in entries} >= {
        (t, kind.SCHEMA) for t, kind in EVENT_TYPES.items()
    }
    for sample, (header, event) in zip(samples, entries, strict=True):
        if header.schema == event.SCHEMA:
            assert contains(json.loads(msgspec.json.encode(event)), json.loads(sample["payload"])), header.type
