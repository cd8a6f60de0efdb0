import gc
import os
from contextlib import ExitStack, nullcontext

import pytest

from tests.fakes.ai import FakeAI
from tests.fakes.crossref import FakeCrossref
from tests.fakes.smtp import Mailbox
from tests.fakes.timestamps import FakeAuthority
from tests.harness.contracts import published
from tests.harness.postgres import Postgres, programs_folder
from tests.harness.server import Server


def pytest_collection_modifyitems(items):
    def is_repeat(item):
        return item.get_closest_marker("sqlite_only") and item.callspec.params["cluster"] == "postgres"

    items[:] = [
        item
        for item in items
        if not (hasattr(item, "callspec") and "cluster" in item.callspec.params and is_repeat(item))
    ]


def pytest_collection_finish():
    """As in a web process: what the imports made lives for ever, so collections need not walk it."""
    gc.freeze()
    gc.set_threshold(10_000)


def pytest_terminal_summary(terminalreporter):
    if not published():
        terminalreporter.write_line(
            "The published contracts (../shared/contracts) are absent, so no reply was checked against them. "
            "Replies were checked against our own /openapi.json only.",
            yellow=True,
        )


@pytest.fixture(scope="session")
def postgres():
    with Postgres() if programs_folder() or os.environ.get("CI") else nullcontext() as cluster:
        yield cluster


@pytest.fixture(scope="session")
def mailbox():
    with Mailbox() as running:
        yield running


@pytest.fixture(scope="session")
def crossref_server():
    with FakeCrossref() as running:
        yield running


@pytest.fixture(scope="session")
def ai_server():
    with FakeAI() as running:
        yield running


@pytest.fixture(scope="session")
def authority(tmp_path_factory):
    """The time authority of the shared servers."""
    with FakeAuthority(tmp_path_factory.mktemp("authority")) as running:
        yield running


@pytest.fixture
def ai(ai_server):
    """The model behind the shared servers."""
    ai_server.reset()
    return ai_server


@pytest.fixture(scope="session")
def shared_servers(tmp_path_factory, postgres, mailbox, crossref_server, ai_server, authority):
    """One server on each database, for all the tests that need no store of their own."""
    servers = {}
    with ExitStack() as stack:

        def server_on(cluster):
            if cluster not in servers:
                folder, url = tmp_path_factory.mktemp("server"), cluster and cluster.new_database()
                outside = {"SMTP_URL": mailbox.url, "ATTESTARY_CROSSREF_URL": crossref_server.url, **ai_server.env()}
                outside["ATTESTARY_TSA_URL"] = authority.url
                servers[cluster] = stack.enter_context(Server(folder, url, **outside))
            return servers[cluster]

        yield server_on
        for server in servers.values():
            server.assert_replays(afresh=True)  # So every test also tests the projections that it touched.


@pytest.fixture(params=["sqlite", "postgres"])
def cluster(request, postgres):
    """None stands for SQLite."""
    if request.param == "sqlite":
        return None
    return postgres or pytest.skip("PostgreSQL is not installed")


@pytest.fixture
def server(shared_servers, cluster):
    return shared_servers(cluster)


@pytest.fixture
def user(server):
    return server.user()


@pytest.fixture
def start_server(tmp_path_factory):
    """Starts a server with a store of its own, on SQLite unless it is given a cluster."""
    with ExitStack() as stack:

        def start(cluster=None, workers=1, **settings):
            folder, url = tmp_path_factory.mktemp("server"), cluster and cluster.new_database()
            return stack.enter_context(Server(folder, url, workers, **settings))

        yield start
