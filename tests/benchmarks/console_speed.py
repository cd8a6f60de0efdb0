"""The console at phone width: a review of 1,000 matches beside one of 50, and 100,000 events beside 1,000."""

import tempfile
from datetime import timedelta
from io import BytesIO
from pathlib import Path
from statistics import median

import docx

from attestary.domain.times import now_text, shifted
from tests.benchmarks.history import grow
from tests.benchmarks.timing import seconds
from tests.cases.cases import Case
from tests.console.screen import PHONE, Screen, chromium
from tests.harness.server import Server

ROUNDS = 7
REFERENCES = 50
DRAWN = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"


def manuscript(citations):
    document = docx.Document()
    for number in range(citations):
        cited = 99 if number % 30 == 29 else number % REFERENCES + 1
        document.add_paragraph(f"Plot {number} was flooded at each spring tide, as others have seen [{cited}].")
    document.add_heading("References")
    for number in range(1, REFERENCES + 1):
        document.add_paragraph(f"[{number}] Lind A (2018) Tides of marsh {number}. J Coast Ecol {number}:1-9")
    document.save(saved := BytesIO())
    return saved.getvalue()


def timed(page, action, selector):
    """Until it is drawn."""

    def act():
        action()
        page.wait_for_function("(selector) => document.querySelector(selector)", arg=selector)
        page.evaluate(DRAWN)

    return 1000 * median(seconds(act) for _ in range(ROUNDS))


def review_times(screen, citations):
    page, words = screen.page, iter(range(ROUNDS))
    screen.open("link")
    screen.pick("Drop a Word file", {"paper.docx": manuscript(citations)})
    screen.see(f"{citations:,} matches")
    times = {"Opening a review": timed(page, page.reload, ".match")}
    times["Filtering"] = timed(page, lambda: screen.fill({"Words in the sentence": str(next(words))}), ".match")
    page.locator(".match").first.focus()
    times["A decision by key"] = timed(page, lambda: page.keyboard.press("s"), ".match")
    screen.press("Start the next file")
    screen.press("Discard them")
    screen.see("Link a manuscript")
    return times


def history_times(screen, case):
    page, times = screen.page, {}
    screen.open(f"trails/{case.id}")
    times["Opening a history"] = timed(page, page.reload, "main li")
    screen.open(f"trails/{case.id}?q=Opened")
    times["A search's first results"] = timed(page, page.reload, "main .rows")
    times["A search, back to the oldest change"] = timed(page, page.reload, "main li")
    return times


def compare(small, large):
    for name in small:
        print(f"{name:36}{small[name]:6.0f} ms and {large[name]:6.0f} ms, ratio {large[name] / small[name]:.1f}")


def main():
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder), workers=1, ATTESTARY_RATE_LIMITS="off") as server,
        chromium() as browser,
    ):
        user, errors = server.user(), []
        cases = {size: Case(user) for size in (1000, 100_000)}
        with server.services() as services:
            for size, case in cases.items():
                grow(services.store, user, case, size, shifted(now_text(), timedelta(minutes=5)))
        screen = Screen(browser.new_page(base_url=server.url, viewport=PHONE), errors)
        screen.open("link")
        screen.sign_in(user.email)
        compare(*(review_times(screen, citations) for citations in (50, 1000)))
        compare(*(history_times(screen, case) for case in cases.values()))
        assert errors == []
