"""A tab of the console, used as a person uses it: by the names on its controls."""

import os
import re
import shutil
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from tests.harness.server import PASSWORD

# Chromium would otherwise call its maker's hosts at each start.
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
AXE = Path(__file__).parents[1] / "documents/clients/node_modules/axe-core/axe.min.js"
DESK, PHONE = {"width": 1100, "height": 760}, {"width": 360, "height": 740}
MARKUP = "<img src=x onerror=alert(1)>"

expect.set_options(timeout=30_000)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


class Screen:
    def __init__(self, page, errors):
        self.page = page
        self.errors = errors  # A breach of the page's policy shows as one too.
        page.on("console", lambda message: errors.append(message.text) if message.type == "error" else None)
        page.on("pageerror", lambda error: errors.append(str(error)))

    def second_tab(self):
        return Screen(self.page.context.new_page(), self.errors)

    def open(self, path):
        self.page.goto(f"/#/{path}")

    def sign_in(self, email, password=PASSWORD):
        self.fill({"Email": email, "Password": password})
        self.press("Sign in")

    def register(self, name, email=None):
        self.fill({"Name": name, "Password": PASSWORD} | ({"Email": email} if email else {}))
        self.press("Create an account")

    def button(self, name):
        return self._front().get_by_role("button", name=name, exact=True).first

    def press(self, name):
        self.button(name).click()

    def tab_to(self, control):
        expect(control).to_be_visible()
        for _ in range(60):
            self.page.keyboard.press("Tab")
            if control.evaluate("(one) => one === document.activeElement"):
                return
        raise AssertionError(f"The keyboard does not reach {control}")

    def follow(self, name):
        self.page.get_by_role("link", name=name).first.click()

    def unfold(self, words):
        self.page.locator("summary", has_text=words).first.click()

    def field(self, label):
        return self._front().get_by_label(label, exact=True)

    def fill(self, values):
        for label, value in values.items():
            self.field(label).fill(value)

    def choose(self, label, option):
        self._front().get_by_role("combobox", name=label).select_option(label=option)

    def pick(self, label, files):
        chosen = [{"name": name, "mimeType": "", "buffer": content} for name, content in files.items()]
        self._front().get_by_label(label).set_input_files(chosen)

    def see(self, words):
        expect(self.page.get_by_text(words).filter(visible=True).first).to_be_visible()

    def lists(self, selector, texts):
        expect(self.page.locator(selector)).to_have_text(texts)

    def downloaded(self, name):
        with self.page.expect_download() as download:
            self.press(name)
        return download.value

    def was_refused(self, *causes):
        """Chromium logs each refusal as an error. These were meant."""
        meant = re.compile(f"Failed to load resource: .*({'|'.join(map(str, causes))})")
        assert any(map(meant.match, self.errors)), self.errors
        self.errors[:] = [error for error in self.errors if not meant.match(error)]

    def inspect(self, name):
        """The screen has no serious fault by axe-core, and fits a phone. With PICTURES=folder, it is kept there too."""
        page = self.page
        if not page.evaluate("'axe' in window"):
            page.evaluate(AXE.read_text())
        assert self._faults("{resultTypes: ['violations']}") == []
        self._keep(f"{name}-light")
        page.emulate_media(color_scheme="dark")
        self._keep(f"{name}-dark")
        page.set_viewport_size(PHONE)
        assert self._faults("{runOnly: ['color-contrast', 'scrollable-region-focusable']}") == []
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        self._keep(f"{name}-phone")
        page.emulate_media(color_scheme="light")
        page.set_viewport_size(DESK)

    def _faults(self, options):
        found = self.page.evaluate(f"axe.run({{...{options}, preload: false}}).then((result) => result.violations)")
        serious = (fault for fault in found if fault["impact"] in {"serious", "critical"})
        return [(fault["id"], fault["nodes"][0]["html"], fault["nodes"][0]["failureSummary"]) for fault in serious]

    def _keep(self, name):
        if folder := os.environ.get("PICTURES"):
            self.page.screenshot(path=f"{folder}/{name}.png", full_page=True)

    def _front(self):
        """The open dialog, or else the page."""
        return self.page.locator("dialog[open], body:not(:has(dialog[open]))")
