import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.harness.server import PASSWORD

# Chromium would otherwise call its maker's hosts at each start.
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not program and not os.environ.get("CI"):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture
def server(shared_servers):
    return shared_servers(None)


@pytest.fixture
def page(browser, server):
    """A test fails if the page logs an error, which is also how a breach of its policy shows."""
    errors = []
    with browser.new_context(base_url=server.url) as context:
        page = context.new_page()
        page.on("console", lambda message: errors.append(message.text) if message.type == "error" else None)
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.errors = errors
        yield page
    assert errors == []


@pytest.fixture
def visit(page, user):
    def sign_in_at(path):
        page.goto(f"/#/{path}")
        page.get_by_label("Email").fill(user.email)
        page.get_by_label("Password").fill(PASSWORD)
        page.get_by_role("button", name="Sign in").click()

    return sign_in_at
