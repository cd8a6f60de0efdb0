"""The first read of a feed, a poll that finds nothing, and a full page, as a workspace gains documents."""

import tempfile
from functools import partial
from pathlib import Path
from statistics import median

from attestary.commands.documents.documents import create_document, rename_document
from attestary.domain.accounts.caller import person
from tests.benchmarks.timing import seconds
from tests.feeds.following import new_workspace
from tests.harness.postgres import Postgres
from tests.harness.server import Server

DOCUMENTS = 10, 1000, 5000
EVENTS_EACH = 5
ROUNDS = 100


def add_ten_documents(workspace, work):
    ids = [create_document(work, workspace, "New") for _ in range(10)]
    for number in range(EVENTS_EACH - 1):
        for doc_id in ids:
            rename_document(work, doc_id, f"Title {number}")


def milliseconds(client, workspace, *, after, rounds, between=lambda: None):
    def poll():
        client.get(f"/workspaces/{workspace}/feed", params={"after": after}).raise_for_status()

    times = []
    for _ in range(rounds):
        between()
        times.append(seconds(poll))
    return median(times) * 1000


def measure(name, database_url):
    """With no worker, which would be indexing the new documents meanwhile."""
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder), database_url, workers=1, options=["--no-worker"], ATTESTARY_RATE_LIMITS="off") as server,
    ):
        user = server.user()
        client = server.client(user.token, checked=False)
        for count in DOCUMENTS:
            workspace = new_workspace(user)
            with server.services() as services:
                for _ in range(count // 10):
                    services.store.change(person(user.id), partial(add_ten_documents, workspace))
            first = milliseconds(client, workspace, after=0, rounds=1)
            empty = partial(milliseconds, client, workspace, after=1 + count * EVENTS_EACH, rounds=ROUNDS)
            idle, busy = empty(), empty(between=partial(new_workspace, user))
            page = milliseconds(client, workspace, after=0, rounds=ROUNDS // 10)
            print(
                f"{name:11}{count:>6,} documents: first {first:,.0f} ms, page {page:.0f} ms, "
                f"empty {idle:.1f} ms, or {busy:.1f} ms after a write elsewhere"
            )


def main():
    measure("SQLite", None)
    with Postgres() as cluster:
        measure("PostgreSQL", cluster.new_database())
