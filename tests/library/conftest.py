from contextlib import ExitStack

import pytest

from tests.fakes.stripe import FakeStripe
from tests.harness.operators import operator_of
from tests.harness.server import Server
from tests.library.samples import ARTICLES, RULES, import_articles, load_rules


@pytest.fixture(scope="session")
def stripe():
    with FakeStripe() as running:
        yield running


@pytest.fixture(scope="session")
def libraries(tmp_path_factory, postgres, mailbox, stripe):
    """A server on each database with the sample articles, no AI provider and no rate limits."""
    servers = {}
    settings = {"SMTP_URL": mailbox.url, "ATTESTARY_CONTACT_EMAIL": "desk@example.org", "ATTESTARY_RATE_LIMITS": "off"}
    with ExitStack() as stack:

        def library_on(cluster):
            if cluster not in servers:
                folder, url = tmp_path_factory.mktemp("library"), cluster and cluster.new_database()
                servers[cluster] = server = stack.enter_context(Server(folder, url, **settings, **stripe.env()))
                for done in import_articles(server, ARTICLES), load_rules(server, RULES):
                    assert done.returncode == 0, done.stderr
            return servers[cluster]

        yield library_on
        for server in servers.values():
            server.assert_replays(afresh=True)


@pytest.fixture
def server(libraries, cluster):
    return libraries(cluster)


@pytest.fixture
def operator(server):
    return operator_of(server)
