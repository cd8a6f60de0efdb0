import os

import pytest

from tests.console.screen import CHROMIUM, DESK, Screen, chromium
from tests.fakes.stripe import FakeStripe
from tests.harness.server import Server


@pytest.fixture(scope="package")
def browser():
    if not CHROMIUM and not os.environ.get("CI"):
        pytest.skip("Chromium is not installed")
    with chromium() as running:
        yield running


@pytest.fixture(scope="package")
def stripe():
    with FakeStripe() as running:
        yield running


@pytest.fixture(scope="package")
def server(tmp_path_factory, mailbox, crossref_server, stripe):
    outside = {"SMTP_URL": mailbox.url, "ATTESTARY_CROSSREF_URL": crossref_server.url, **stripe.env()}
    with Server(tmp_path_factory.mktemp("console"), workers=1, ATTESTARY_RATE_LIMITS="off", **outside) as running:
        yield running
        running.assert_replays()


@pytest.fixture
def screen(browser, server):
    """A test fails if one of its pages logs an error."""
    errors = []
    with browser.new_context(base_url=server.url, viewport=DESK) as context:
        yield Screen(context.new_page(), errors)
    assert errors == []


@pytest.fixture
def visit(screen, user):
    def sign_in_at(path):
        screen.open(path)
        screen.sign_in(user.email)

    return sign_in_at
