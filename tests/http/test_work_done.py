"""Where a request's work is done, and how much of it: counted in steps of SQLite's virtual machine, not timed."""

import sqlite3
import threading
from collections import Counter
from functools import partial

import pytest
from falcon import testing

from attestary.api.app import create_app
from attestary.api.areas import open_services
from attestary.commands.documents.documents import create_document, rename_document
from attestary.domain.accounts.caller import person
from attestary.infra.settings import Settings
from tests.harness.server import PASSWORD

OTHERS_EVENTS = 2000


class CountedApp:
    """It runs in this process, with its event loop on this thread, and no worker."""

    def __init__(self, services, steps):
        self.store, self._steps = services.store, steps
        self._client = testing.TestClient(create_app(services, stop=lambda: None))

    def send(self, user, method, path, body=None):
        headers = {"authorization": f"Bearer {user['token']}"} if user else {}
        reply = self._client.simulate_request(method, path, json=body, headers=headers)
        assert reply.status_code < 300, reply.text
        return reply.json

    def register(self, name):
        account = {"name": name, "email": f"{name}@example.org", "password": PASSWORD}
        return self.send(None, "POST", "/api/auth/register", account)

    def steps_of(self, *request):
        """Those on the event loop, and those on all threads."""
        self._steps.clear()
        self.send(*request)
        return self._steps[threading.get_ident()], self._steps.total()

    def long_document(self, user, events):
        def write(work):
            doc_id = create_document(work, "", "Lease")
            for number in range(events):
                rename_document(work, doc_id, f"Lease {number}")
            return doc_id

        return self.store.change(person(user["user"]["id"]), write)


@pytest.fixture
def app(tmp_path, monkeypatch):
    steps = Counter()

    def count():
        steps[threading.get_ident()] += 1

    class Counted(sqlite3.Connection):
        def __init__(self, *arguments, **options):
            super().__init__(*arguments, **options)
            self.set_progress_handler(count, 1)

    monkeypatch.setattr(sqlite3, "connect", partial(sqlite3.connect, factory=Counted))
    with open_services(Settings(data=str(tmp_path), log_level="error")) as services:
        yield CountedApp(services, steps)


def test_a_query_that_can_be_large_leaves_the_event_loop_and_a_lookup_stays_small(app):
    user = app.register("reader")
    short, long = app.long_document(user, 1), app.long_document(user, 300)
    case = app.send(user, "POST", "/api/cases", {"visa": "niw"})["id"]
    lists = "/docs", "/trails", "/api/cases", f"/api/cases/{case}", f"/trails/{long}/events"
    for path in *lists, *(f"/docs/{long}/{part}" for part in ("content", "comments", "suggestions", "versions")):
        on_loop, in_all = app.steps_of(user, "GET", path)
        assert (on_loop, in_all > 0) == (0, True), path
    app.send(user, "GET", f"/docs/{short}")
    assert 0 < app.steps_of(user, "GET", f"/docs/{long}")[0] <= app.steps_of(user, "GET", f"/docs/{short}")[0] + 20


def test_an_accounts_rollback_and_erasure_do_not_read_the_events_of_others(app):
    def costs(name):
        user = app.register(name)
        account = user["user"]["id"]
        key = {"token": app.send(user, "POST", "/api-keys", {})["key"]}
        doc_id = app.send(key, "POST", "/docs", {"title": "Lease"})["id"]
        key_actor = app.send(user, "GET", f"/trails/{doc_id}/events")["events"][0]["actor"]
        app.long_document(user, 3)
        return [
            app.steps_of(user, "POST", f"/trails/{account}/{action}", body)[1]
            for action, body in (
                ("rollback", {"actor": key_actor}),
                ("rollback", {"actor": f"user:{account}"}),
                ("erase", {}),
            )
        ]

    alone = costs("first")
    app.long_document(app.register("other"), OTHERS_EVENTS)
    for before, after in zip(alone, costs("second"), strict=True):
        assert 0 < after < before + OTHERS_EVENTS  # A scan takes several steps for each row.
