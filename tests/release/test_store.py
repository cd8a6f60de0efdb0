import json
import zipfile

import pytest

from tests.feeds.following import feed_of, places
from tests.harness.server import PASSWORD
from tests.release.recordings import RECORDED
from tests.release.store import comparable, reading_server, replies_of, reply_breaches

STORES = sorted(RECORDED.glob("store-*.zip"))


def assert_has_a_feed(server, plan):
    """Of events that were written before anything read it."""
    login = {"email": plan["people"]["owner"], "password": PASSWORD}
    owner, workspace = server.client(server.client().ok("POST", "/api/auth/login", login)["token"]), plan["workspace"]
    feed = feed_of(owner, workspace)
    documents = server.sql(f"SELECT stream FROM view_documents WHERE workspace_id = '{workspace}'")
    trails = {workspace, *(stream.partition(":")[2] for (stream,) in documents)}
    assert len(trails) > 1
    assert sorted(places(feed)) == sorted(
        one for one in server.sql("SELECT trail, idx FROM events") if one[0] in trails
    )
    assert [event["time"] for event in feed] == sorted(event["time"] for event in feed)


@pytest.mark.parametrize("store", STORES, ids=lambda store: store.stem)
def test_a_releases_store_opens_verifies_replays_and_gives_the_same_replies(store, cluster, tmp_path):
    """On SQLite its folder is opened as it was left. On PostgreSQL its backup is restored."""
    with zipfile.ZipFile(store) as archive:
        archive.extractall(
            tmp_path, [name for name in archive.namelist() if not (cluster and name.startswith("data/"))]
        )
    plan, released = (json.loads((tmp_path / f"{name}.json").read_text()) for name in ("plan", "replies"))
    server = reading_server(tmp_path, cluster and cluster.new_database())
    if cluster:
        assert server.cli("restore", tmp_path / "backup.zip").returncode == 0
    with server:
        assert list(reply_breaches(comparable(released), comparable(replies_of(server, plan)))) == []
        assert_has_a_feed(server, plan)
    assert server.cli("verify").returncode == 0
    server.assert_replays()
